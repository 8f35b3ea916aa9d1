//! Where each rule of RTSJ is tested. `HandlerMemory` repeats for handlers those that speak of all schedulable objects.

use std::collections::BTreeMap;

use atoll_tests::{Finished, atoll, classes, repository};

/// A rule's number, its subject, the program that tests it, and words from one of the checks that do.
const RULES: &[(u32, &str, &str, &str)] = &[
    (1, "who may refer to a scoped object", "StoreRoutes", "a volatile field"),
    (2, "a refused store changes nothing", "StoreRoutes", "the static is unchanged"),
    (3, "statics count as immortal", "StoreRoutes", "a static by reflection"),
    (4, "every route of a store is checked", "StoreRoutes", "born in an outer scope"),
    (5, "other areas are roots of the heap", "Immortals", "an immortal object keeps a heap object alive"),
    (6, "the scope stack's indices", "ScopeStack", "above the top"),
    (7, "entering pushes", "ScopeStack", "every kind of area is pushed"),
    (8, "executeInArea swaps the stack", "Branching", "cut off above the target"),
    (9, "stacks branch", "Branching", "executing in immortal drops the parent"),
    (10, "hidden scopes live on", "Branching", "a hidden scope stays in use"),
    (11, "a constructor's current area", "Construction", "what its constructor makes"),
    (12, "a new thread's stack", "ScopeStack", "fixed when built, not when started"),
    (13, "the default initial area", "ScopeStack", "built in immortal"),
    (14, "a hidden initial area", "Branching", "the initial area is hidden"),
    (15, "a scope's single parent", "SingleParent", "under another parent"),
    (16, "sharing takes the same path", "SingleParent", "inside itself"),
    (17, "an unused scope loses its parent", "SingleParent", "an unused scope has no parent"),
    (18, "an initial scope is pinned", "SingleParent", "an unstarted thread pins the parent"),
    (19, "the area object's place is no parent", "AreaObjects", "is not the parent"),
    (20, "running threads count", "ScopeStack", "held by the child"),
    (21, "unstarted threads do not", "ScopeStack", "an unstarted thread does not count"),
    (22, "finalize, then empty", "Finalizers", "objects that finalizers make are finalized too"),
    (23, "who finalizes", "Finalizers", "by the leaving thread"),
    (24, "a finalizer cannot doom its thread", "Finalizers", "the scope that holds the finalizing thread"),
    (25, "a thread empties its own scope", "ScopeStack", "emptied by the child"),
    (26, "immortal objects are not finalized", "Finalizers", "an immortal object is not finalized"),
    (27, "backing store goes with the object", "AreaObjects", "leaving returns no backing store"),
    (28, "the heap's object is immortal", "PlainThreads", "the heap's own object"),
    (29, "from an object to its area", "AreaObjects", "leads to its scope's object on the heap"),
    (30, "the initial size is there to use", "Limits", "a scope holds its size"),
    (31, "bad arguments for a scope", "Limits", "initial above maximum"),
    (32, "size and consumption", "Limits", "the size follows"),
    (33, "size estimates", "Estimates", "the estimate is what is consumed"),
    (34, "a thread's limits", "Limits", "for each thread alone"),
    (35, "setting a portal", "Portals", "null does not clear it"),
    (36, "reading a portal", "Portals", "read from an outer scope"),
    (37, "a portal is exempt from the store check", "Portals", "read from an inner scope"),
    (38, "joining", "Joining", "one waiter at a time"),
    (39, "what plain threads may do", "PlainThreads", "newInstance"),
    (40, "plain threads enter nothing", "PlainThreads", "joinAndEnter"),
    (41, "plain threads are not real-time", "PlainThreads", "current thread"),
    (42, "no plain thread in a scope", "PlainThreads", "a plain thread in a scope"),
    (43, "threads without a group", "ScopeStack", "a scoped thread has no group"),
    (44, "classes and literals are immortal", "Immortals", "a no-heap thread reads a literal"),
    (45, "initialisers run in immortal memory", "Immortals", "an initialiser has a stack of one entry"),
    (46, "properties are immortal", "Immortals", "a property of the start"),
    (47, "interning and lazy caches", "LibraryInScopes", "an interned copy"),
    (48, "no option is needed for the checks", "NoHeap", "strict by default"),
    (49, "making a no-heap thread", "NoHeap", "a thread on the heap"),
    (50, "where parameters may lie", "Parameters", "outer parameters cannot refer to a scoped thread"),
    (51, "default scheduling parameters", "Priorities", "copied into the child's area"),
    (52, "what touches the heap", "NoHeap", "loading a field"),
    (53, "overwriting does not", "NoHeap", "overwriting a heap reference is allowed"),
    (54, "an area's logic on the heap", "NoHeap", "an area's logic on the heap"),
    (55, "no waiting for the collector", "NoHeap", "a collection does not hold up a no-heap thread"),
    (56, "exceptions at a scope's boundary", "Boundaries", "made further out"),
    (57, "their description is copied out", "Boundaries", "copies the message"),
    (58, "failures of newInstance and newArray", "Construction", "no such constructor"),
    (59, "which end of a queue waits", "Queues", "a write to a full queue fails"),
    (60, "a queue's buffer", "Queues", "in the scope common to the parties"),
    (61, "fixed priorities", "Priorities", "28 distinct levels"),
    (62, "priority inheritance", "Inheritance", "inheritance is transitive"),
    (63, "priority ceilings", "Ceilings", "an inherited priority is no violation"),
    (64, "setPriority", "Priorities", "setPriority un-shares"),
    (65, "processing groups", "Groups", "held back until its budget is replenished"),
    (66, "who may wait for a period", "Periods", "handlers may not wait for a period"),
    (67, "no drift, queued releases", "Periods", "releases that fall due meanwhile are queued"),
    (68, "misses without a handler", "Periods", "a miss returns false at once"),
    (69, "misses with a handler", "Misses", "the thread stays until schedulePeriodic"),
    (70, "one false for each miss", "Periods", "each further false uses up a release"),
    (71, "fire counts", "Events", "the count drops before each call"),
    (72, "daemon handlers", "Daemons", "the VM stays up for a handler with work pending"),
    (73, "overflow and inter-arrival policies", "Policies", "too soon: SAVE puts the release off"),
    (74, "timers", "Timers", "keeps counting and loses its firings"),
    (75, "what is interruptible", "Interrupts", "a subclass in the clause does not count"),
    (76, "how an interrupt is delivered", "Interrupts", "it skips catch and finally"),
    (77, "it stays pending", "Interrupts", "catching does not end it"),
    (78, "precedence and waking", "Interrupts", "the generic one beats all"),
];

/// Runs a program, which fails unless it has made a check with each of these `words`.
fn awaiting(program: &str, words: &[&str]) -> Finished {
    let is_timed = repository(&format!("tests/java/scheduling/{program}.java")).exists();
    let (suite, clock) = if is_timed { ("java/scheduling", "virtual") } else { ("java/realtime", "real") };
    let run = atoll().args(["run", "--clock", clock]).arg(format!("-Dchecks={}", words.join("|")));
    run.program(&classes(suite), program).finish()
}

#[test]
fn each_has_a_check_that_runs_and_holds() {
    assert!(RULES.iter().map(|rule| rule.0).eq(1..=78), "a rule is missing or out of order");
    let mut by_program = BTreeMap::<&str, Vec<&str>>::new();
    for &(_, _, program, words) in RULES {
        by_program.entry(program).or_default().push(words);
    }
    let runs = by_program.iter().map(|(program, words)| awaiting(program, words));
    let failures: Vec<_> = runs.filter(|run| !run.stdout.ends_with("passed\n")).map(|run| run.to_string()).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn a_check_that_does_not_run_is_noticed() {
    let run = awaiting("Portals", &["null does not clear it", "no such words"]).exited_with(1);
    assert!(run.stderr.contains("no such words") && run.stderr.contains("1 of "), "{run}");
}
