//! Which of LLVM's passes run. Its own lists are made for C, and much of their time finds nothing in our code.

use crate::level::Level;

const SIMPLIFY_CFG: &str = "simplifycfg<switch-range-to-icmp>";
/// Without the option, LLVM 18 stops if one round leaves work for a second.
const COMBINE: &str = "instcombine<no-verify-fixpoint>";

/// A pipeline as `opt` takes it.
pub fn pipeline(level: Level) -> String {
    if level == Level::O3 {
        return "default<O3>".to_owned();
    }
    let after_inlining = [
        "sroa,early-cse<memssa>,jump-threading,correlated-propagation",
        COMBINE,
        SIMPLIFY_CFG,
        // The second removes the checks that earlier ones imply.
        "tailcallelim,constraint-elimination",
        // The first finds the test at the bottom of a `for`. Alone, the second would put a check there instead.
        "loop-mssa(loop-rotate<no-header-duplication>,loop-rotate,licm,simple-loop-unswitch)",
        "loop(indvars,loop-idiom,loop-deletion)",
        "gvn,jump-threading,correlated-propagation,dse",
        COMBINE,
        "simplifycfg<switch-range-to-icmp;hoist-common-insts;sink-common-insts>",
    ];
    [
        // Registers are written as stack slots, and become SSA values here.
        &format!("function(sroa,early-cse,{SIMPLIFY_CFG})"),
        "globalopt",
        &format!("cgscc(inline,function-attrs,function({}))", after_inlining.join(",")),
        "globaldce",
        "function(loop-vectorize,loop-unroll<O2>,instsimplify,div-rem-pairs)",
        "function(simplifycfg<switch-range-to-icmp;switch-to-lookup;no-keep-loops>)",
    ]
    .join(",")
}
