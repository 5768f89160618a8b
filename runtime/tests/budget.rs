//! What a budget allows, given what the system says.

use crate::budget::{Budget, OutOfMemory};
use crate::capacity::Capacity;
use crate::memory::Region;

const MB: usize = 1 << 20;
const ROOMY: Capacity =
    Capacity { machine: 1000 * MB, container: usize::MAX, resident: 0, addresses_left: usize::MAX };

fn fitted_to(capacity: Capacity) -> &'static Budget {
    let budget = Box::leak(Box::new(Budget::new(0)));
    budget.fit_to(capacity);
    budget
}

#[test]
fn the_tightest_limit_decides() {
    assert_eq!(fitted_to(ROOMY).limit(), 800 * MB);
    assert_eq!(fitted_to(Capacity { container: 256 * MB, resident: 24 * MB, ..ROOMY }).limit(), 200 * MB);
    assert_eq!(
        fitted_to(Capacity { container: 256 * MB, addresses_left: 32 * MB, ..ROOMY }).limit(),
        31 * MB
    );
    assert_eq!(fitted_to(Capacity { container: 0, resident: MB, ..ROOMY }).limit(), 0);
}

#[test]
fn stacks_and_heap_share_the_memory() {
    let budget = fitted_to(Capacity { container: 64 * MB, ..ROOMY });
    let region = Region::new(40 * MB, budget).unwrap();
    assert_eq!(budget.take_mapped(20 * MB), Err(OutOfMemory));
    drop(region);
    assert_eq!(budget.take_mapped(20 * MB), Ok(()));
    assert!(Region::new(40 * MB, budget).is_err());
    budget.give_back_mapped(20 * MB);
    assert!(Region::new(40 * MB, budget).is_ok());
}

#[test]
fn a_stack_does_not_pay_twice_for_its_addresses() {
    let budget = fitted_to(Capacity { addresses_left: 32 * MB, ..ROOMY });
    assert_eq!(budget.take_mapped(100 * MB), Ok(()));
    assert_eq!(budget.available(), 31 * MB);
}
