//! A program's constant objects, laid out as the heap's are.

use index_vec::IndexVec;
use num_bigint::Sign;

use crate::flat::{Static, StaticId, Statics};
use crate::runtime::layout::{Elements, Header, WORD};

/// The words of each object. They stay at the same address for as long as this lives.
pub struct StaticData(IndexVec<StaticId, Box<[u64]>>);

impl StaticData {
    pub fn new(statics: &Statics) -> Self {
        let mut data = Self(IndexVec::new());
        for (_, object) in statics.iter() {
            let (header, contents) = data.lay_out(object);
            data.0.push([header.in_static_data().0].into_iter().chain(contents).collect());
        }
        data
    }

    #[inline]
    pub fn value(&self, object: StaticId) -> u64 {
        let words = &self.0[object];
        (words.as_ptr() as usize + Header(words[0]).low_bits()) as u64
    }

    fn lay_out(&self, object: &Static) -> (Header, Vec<u64>) {
        match object {
            Static::Fields { tag, fields } => {
                let pointers = fields.iter().filter(|field| field.rep().is_traced()).count();
                let words = fields
                    .iter()
                    .map(|field| field.word().map_or_else(|id| self.value(id), |word| word as u64));
                (Header::fields(*tag, fields.len(), pointers), words.collect())
            }
            Static::String(text) => {
                let words = text.as_bytes().chunks(WORD).map(|bytes| {
                    u64::from_ne_bytes(std::array::from_fn(|index| bytes.get(index).copied().unwrap_or(0)))
                });
                (Header::sequence(0, Elements::Bytes), [text.len() as u64].into_iter().chain(words).collect())
            }
            Static::Big(number) => {
                let (sign, mut words) = number.to_u64_digits();
                words.insert(0, words.len() as u64);
                (Header::sequence((sign == Sign::Minus).into(), Elements::Words), words)
            }
        }
    }
}
