//! The scheduling policy, on threads that are only names.

use crate::scheduler::Scheduler;

fn forked(seed: u64) -> Scheduler<&'static str> {
    let mut scheduler = Scheduler::new(seed, "main");
    scheduler.fork(["left", "right"]);
    scheduler
}

fn next(scheduler: &mut Scheduler<&'static str>) -> Option<&'static str> {
    scheduler.switch().map(|id| *scheduler.context(id))
}

fn turns(seed: u64) -> Vec<&'static str> {
    let mut scheduler = forked(seed);
    (0..1000).filter_map(|_| next(&mut scheduler).inspect(|_| scheduler.preempt())).collect()
}

#[test]
fn turns_are_fair_and_depend_only_on_the_seed() {
    assert_eq!(turns(1), turns(1));
    assert_ne!(turns(1), turns(2));
    assert!((400..600).contains(&turns(1).iter().filter(|&&name| name == "left").count()));
}

#[test]
fn a_parent_runs_when_both_children_have_finished() {
    let mut scheduler = forked(0);
    for _ in 0..2 {
        assert_ne!(next(&mut scheduler), Some("main"));
        assert!(!scheduler.finish());
    }
    assert_eq!(next(&mut scheduler), Some("main"));
    assert!(scheduler.finish());
}

#[test]
fn sleepers_run_only_once_woken() {
    let mut scheduler = forked(0);
    let asleep: Vec<_> = core::iter::from_fn(|| scheduler.switch()).collect();
    assert_eq!(scheduler.sleepers().collect::<Vec<_>>(), [&"left", &"right"]);
    scheduler.wake(&mut vec![asleep[0]]);
    assert_eq!([scheduler.switch(), scheduler.switch()], [Some(asleep[0]), None]);
}

#[test]
fn a_minor_collection_skips_threads_that_have_not_run() {
    let mut scheduler = forked(0);
    let running = next(&mut scheduler).unwrap();
    let mut visit = |is_major| {
        let mut visited = Vec::new();
        scheduler.visit_for_collection(is_major, |name| visited.push(*name));
        visited
    };
    assert_eq!(visit(false), ["main", "left", "right"]);
    assert_eq!(visit(false), [running]);
    assert_eq!(visit(true), ["main", "left", "right"]);
}
