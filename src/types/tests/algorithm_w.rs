//! Damas and Milner's inference as the textbooks give it, with the value restriction, and random terms for it.

use std::fmt::{self, Display};

use fastrand::Rng;

/// A variable is the number of binders outside its own.
pub enum Term {
    Variable(usize),
    Function(usize, Box<Term>),
    Let(usize, Box<[Term; 2]>),
    /// The first term is a function.
    LetRec(usize, Box<[Term; 2]>),
    Form(&'static Form, Vec<Term>),
}

/// A form that binds nothing: its text, with a `$` for each part, and the types of its parts and then of itself.
/// A type is in prefix notation, with `a` and `b` for any types.
pub struct Form(&'static str, &'static [&'static str], Kind);

#[derive(PartialEq)]
enum Kind {
    /// A value, if its parts are.
    Data,
    Computation,
}

const FORMS: [Form; 20] = [
    Form("1", &["I"], Kind::Data),
    Form("true", &["B"], Kind::Data),
    Form("[]", &["La"], Kind::Data),
    Form("hd", &[">Laa"], Kind::Data),
    Form("map", &[">>ab>LaLb"], Kind::Data),
    Form("raise", &["a"], Kind::Computation),
    Form("($ : int)", &["I", "I"], Kind::Data),
    Form("($, $)", &["a", "b", "*ab"], Kind::Data),
    Form("($, $)", &["a", "b", "*ab"], Kind::Data),
    Form("(inl $)", &["a", "+ab"], Kind::Data),
    Form("(just $)", &["a", "Ma"], Kind::Data),
    Form("[$, $]", &["a", "a", "La"], Kind::Data),
    Form("($ :: $)", &["a", "La", "La"], Kind::Data),
    Form("(fst $)", &["*ab", "a"], Kind::Computation),
    Form("(ref $)", &["a", "Ra"], Kind::Computation),
    Form("(!$)", &["Ra", "a"], Kind::Computation),
    Form("(do $ := $ return 1)", &["Ra", "a", "I"], Kind::Computation),
    Form("(if true then $ else $)", &["a", "a", "a"], Kind::Computation),
    Form("(case $ of [] => $ | _ :: _ => $)", &["La", "b", "b", "b"], Kind::Computation),
    Form("(fix.$)", &[">>ab>ab", ">ab"], Kind::Computation),
];

/// The `do` keeps `raise` from taking the argument as an exception.
const APPLICATION: Form = Form("((do 1 return $) $)", &[">ab", "a", "b"], Kind::Computation);
const CALL: Form = Form("($ $)", &[">ab", "a", "b"], Kind::Computation);

impl Term {
    pub fn random(rng: &mut Rng) -> Self {
        let depth = rng.u32(2..=5);
        Self::within(depth, 0, rng)
    }

    fn within(depth: u32, bound: usize, rng: &mut Rng) -> Self {
        let part = |bound, rng: &mut Rng| Self::within(rng.u32(depth / 2..depth), bound, rng);
        let function = |bound, rng: &mut Rng| Self::Function(bound, Box::new(part(bound + 1, rng)));
        match rng.u32(..20) {
            0..=16 if depth == 0 && bound > 0 => Self::Variable(rng.usize(..bound)),
            _ if depth == 0 => Self::Form(&FORMS[rng.usize(..6)], Vec::new()),
            0..=3 => function(bound, rng),
            4..=5 => Self::Let(bound, Box::new([function(bound, rng), part(bound + 1, rng)])),
            6..=7 => Self::Let(bound, Box::new([part(bound, rng), part(bound + 1, rng)])),
            8 => Self::LetRec(bound, Box::new([function(bound + 1, rng), part(bound + 1, rng)])),
            9..=12 if bound > 0 => {
                Self::Form(&CALL, vec![Self::Variable(rng.usize(..bound)), part(bound, rng)])
            }
            13 => Self::Form(&APPLICATION, vec![part(bound, rng), part(bound, rng)]),
            _ => {
                let form = &FORMS[rng.usize(..FORMS.len())];
                Self::Form(form, form.1[1..].iter().map(|_| part(bound, rng)).collect())
            }
        }
    }

    fn is_value(&self) -> bool {
        match self {
            Self::Variable(_) | Self::Function(..) => true,
            Self::Form(Form(.., kind), parts) => *kind == Kind::Data && parts.iter().all(Self::is_value),
            Self::Let(..) | Self::LetRec(..) => false,
        }
    }

    /// As `l3 check` would print it.
    pub fn principal_type(&self) -> Option<String> {
        let mut inference = Inference::default();
        let ty = inference.infer(self)?;
        let ty = inference.apply(&ty);
        Some(ty.text(&ty.variables(), 0))
    }
}

impl Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Variable(name) => write!(f, "x{name}"),
            Self::Function(name, body) => write!(f, "(fn x{name} => {body})"),
            Self::Let(name, parts) => write!(f, "(let x{name} = {} in {})", parts[0], parts[1]),
            Self::LetRec(name, parts) => write!(f, "(let rec x{name} = {} in {})", parts[0], parts[1]),
            Self::Form(Form(template, ..), parts) => {
                let fill = |text: String, part: &Self| text.replacen('$', &part.to_string(), 1);
                f.write_str(&parts.iter().fold((*template).to_owned(), fill))
            }
        }
    }
}

#[derive(Clone, PartialEq)]
enum Type {
    Variable(usize),
    Applied(char, Vec<Type>),
}

impl Type {
    fn parse(text: &mut std::str::Chars, variables: &[Self; 2]) -> Self {
        let (head, arity) = match text.next().unwrap() {
            name @ ('a' | 'b') => return variables[usize::from(name == 'b')].clone(),
            head @ ('I' | 'B') => (head, 0),
            head @ ('L' | 'M' | 'R') => (head, 1),
            head => (head, 2),
        };
        Self::Applied(head, (0..arity).map(|_| Self::parse(text, variables)).collect())
    }

    /// From the left, each once.
    fn variables(&self) -> Vec<usize> {
        match self {
            Self::Variable(variable) => vec![*variable],
            Self::Applied(_, parts) => {
                Vec::from_iter(indexmap::IndexSet::<_>::from_iter(parts.iter().flat_map(Self::variables)))
            }
        }
    }

    fn replace(&self, image: &impl Fn(usize) -> Option<Self>) -> Self {
        match self {
            Self::Variable(variable) => image(*variable).unwrap_or(self.clone()),
            Self::Applied(head, parts) => {
                Self::Applied(*head, parts.iter().map(|part| part.replace(image)).collect())
            }
        }
    }

    /// In brackets if its operator binds less tightly than `tightness`.
    fn text(&self, names: &[usize], tightness: u8) -> String {
        let (head, parts) = match self {
            Self::Applied(head, parts) => (head, parts),
            Self::Variable(variable) => {
                let position = names.iter().position(|name| name == variable).unwrap();
                let round = if position < 26 { String::new() } else { (position / 26).to_string() };
                return format!("'{}{round}", char::from(b'a' + (position % 26) as u8));
            }
        };
        let part = |position: usize, tightness| parts[position].text(names, tightness);
        let (own, text) = match head {
            '>' => (0, format!("{} -> {}", part(0, 1), part(1, 0))),
            '+' => (1, format!("{} + {}", part(0, 2), part(1, 1))),
            '*' => (2, format!("{} * {}", part(0, 3), part(1, 3))),
            'L' => (3, part(0, 3) + " list"),
            'M' => (3, part(0, 3) + " maybe"),
            'R' => (3, part(0, 3) + " ref"),
            'I' => (3, "int".into()),
            _ => (3, "bool".into()),
        };
        if own < tightness { format!("({text})") } else { text }
    }
}

#[derive(Default)]
struct Inference {
    substitution: Vec<Option<Type>>,
    /// The scheme of each variable: its generics and its type.
    context: Vec<(Vec<usize>, Type)>,
}

impl Inference {
    fn infer(&mut self, term: &Term) -> Option<Type> {
        match term {
            Term::Variable(name) => {
                let (generics, ty) = self.context[*name].clone();
                let instances: Vec<_> = generics.iter().map(|_| self.fresh()).collect();
                Some(ty.replace(&|variable| {
                    Some(instances[generics.iter().position(|&it| it == variable)?].clone())
                }))
            }
            Term::Function(_, body) => {
                let parameter = self.fresh();
                let result = self.under(parameter.clone(), false, body)?;
                Some(Type::Applied('>', vec![parameter, result]))
            }
            Term::Let(_, parts) => {
                let ty = self.infer(&parts[0])?;
                self.under(ty, parts[0].is_value(), &parts[1])
            }
            Term::LetRec(_, parts) => {
                let own = self.fresh();
                let ty = self.under(own.clone(), false, &parts[0])?;
                self.unify(&own, &ty)?;
                self.under(ty, true, &parts[1])
            }
            Term::Form(Form(_, signature, _), parts) => {
                let variables = [self.fresh(), self.fresh()];
                let mut types = signature.iter().map(|text| Type::parse(&mut text.chars(), &variables));
                for part in parts {
                    let found = self.infer(part)?;
                    self.unify(&found, &types.next()?)?;
                }
                types.next()
            }
        }
    }

    /// The type of `body`, where the next variable has the type `ty`.
    fn under(&mut self, ty: Type, generalises: bool, body: &Term) -> Option<Type> {
        let ty = self.apply(&ty);
        let mut generics = ty.variables();
        generics.retain(|it| {
            generalises && self.context.iter().all(|(_, ty)| !self.apply(ty).variables().contains(it))
        });
        self.context.push((generics, ty));
        let result = self.infer(body);
        self.context.pop();
        result
    }

    fn fresh(&mut self) -> Type {
        self.substitution.push(None);
        Type::Variable(self.substitution.len() - 1)
    }

    fn apply(&self, ty: &Type) -> Type {
        ty.replace(&|variable| Some(self.apply(self.substitution[variable].as_ref()?)))
    }

    fn unify(&mut self, one: &Type, other: &Type) -> Option<()> {
        match (self.apply(one), self.apply(other)) {
            (one, other) if one == other => Some(()),
            (Type::Variable(variable), ty) | (ty, Type::Variable(variable)) => {
                (!ty.variables().contains(&variable)).then(|| self.substitution[variable] = Some(ty))
            }
            (Type::Applied(head, these), Type::Applied(same, those)) => {
                (head == same).then(|| these.iter().zip(&those).try_for_each(|(a, b)| self.unify(a, b)))?
            }
        }
    }
}
