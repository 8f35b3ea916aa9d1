//! The basic management beans. They describe the calling application, as if it had the VM to itself.

use atoll_memory_areas::{Area, Ref, Usage};

use super::Registry;
use crate::os::system;
use crate::stack::Location;
use crate::thread::{Result, Thread};

const MANAGEMENT: &str = "sun/management/VMManagementImpl";
const HELPER: &str = "sun/management/ManagementFactoryHelper";
const POOLS: [&str; 3] = ["Heap", "Immortal", "Scopes"];
/// What the beans give for a figure that the VM does not keep.
const UNDEFINED: i64 = -1;

pub fn register(registry: &mut Registry) {
    let alive = |pick: fn(bool) -> bool| {
        move |thread: &mut Thread, _: Ref| {
            let all = thread.thread_traces().into_iter().map(|(object, _)| thread.field(object, "daemon"));
            Ok(all.collect::<Result<Vec<bool>>>()?.into_iter().filter(|&is_daemon| pick(is_daemon)).count() as i32)
        }
    };
    registry
        .class(MANAGEMENT)
        .add("getVersion0", |thread: &mut Thread| thread.new_string("4.0"))
        .add("initOptionalSupportFields", |thread: &mut Thread| {
            thread.set_static_field(MANAGEMENT, "currentThreadCpuTimeSupport", true)
        })
        .constant("isThreadCpuTimeEnabled", true)
        .constant("isThreadContentionMonitoringEnabled", false)
        .constant("isThreadAllocatedMemoryEnabled", false)
        .add("getVerboseClass", |thread: &mut Thread, _: Ref| Ok(thread.isolate.app.verbose_class))
        .add("getVerboseGC", |thread: &mut Thread, _: Ref| Ok(thread.isolate.app.verbose_gc))
        .add("getProcessId", |_: &mut Thread, _: Ref| Ok(std::process::id()))
        .add("getVmArguments0", |thread: &mut Thread, _: Ref| thread.new_string_array(thread.isolate.app.options()))
        .add("getUptime0", |thread: &mut Thread, _: Ref| Ok(thread.uptime().as_millis() as i64))
        .add("getStartupTime", |thread: &mut Thread, _: Ref| {
            Ok(thread.since_epoch().saturating_sub(thread.uptime()).as_millis() as i64)
        })
        .add("getAvailableProcessors", |_: &mut Thread, _: Ref| Ok(system::processors()))
        .add("getTotalClassCount", |thread: &mut Thread, _: Ref| Ok(thread.state.loaders.loaded))
        .add("getUnloadedClassCount", |thread: &mut Thread, _: Ref| Ok(thread.state.loaders.unloaded))
        .add("getLiveThreadCount", alive(|_| true))
        .add("getDaemonThreadCount", alive(|is_daemon| is_daemon))
        .add("getPeakThreadCount", |thread: &mut Thread, _: Ref| Ok(thread.state.threads.peak))
        .add("getTotalThreadCount", |thread: &mut Thread, _: Ref| Ok(thread.state.threads.started));
    register_memory(registry);
    register_threads(registry);
    register_system(registry);
}

fn register_memory(registry: &mut Registry) {
    registry
        .class("sun/management/MemoryImpl")
        .add("getMemoryPools0", |thread: &mut Thread| pools(thread, &POOLS))
        .add("getMemoryManagers0", |thread: &mut Thread| managers(thread, true))
        .add("getMemoryUsage0", |thread: &mut Thread, _: Ref, is_heap: bool| {
            usage(thread, if is_heap { &POOLS[..1] } else { &POOLS[1..] })
        });
    let pool_usage = |thread: &mut Thread, pool: Ref| {
        thread.field(pool, "name").and_then(|name| usage(thread, &[&thread.text(name)]))
    };
    registry
        .class("sun/management/MemoryPoolImpl")
        .add("getUsage0", pool_usage)
        // Null is the beans' way to say that a figure is not kept.
        .constant("getPeakUsage0", Ref::NULL)
        .constant("getCollectionUsage0", Ref::NULL)
        .add("getMemoryManagers0", |thread: &mut Thread, pool: Ref| {
            thread.field(pool, "isHeap").and_then(|is_heap| managers(thread, is_heap))
        });
    registry
        .class("sun/management/MemoryManagerImpl")
        .add("getMemoryPools0", |thread: &mut Thread, _: Ref| pools(thread, &POOLS[..1]));
    registry
        .class("sun/management/GarbageCollectorImpl")
        .add("getCollectionCount", |thread: &mut Thread, _: Ref| Ok(thread.state.memory.collector_stats().cycles))
        .constant("getCollectionTime", UNDEFINED);
}

fn pools(thread: &mut Thread, names: &[&str]) -> Result<Ref> {
    let element = thread.library_class("java/lang/management/MemoryPoolMXBean")?;
    thread.array_from(element, names, |thread, &name| {
        let signature = "createMemoryPool(Ljava/lang/String;ZJJ)Ljava/lang/management/MemoryPoolMXBean;";
        let is_heap = name == POOLS[0];
        let name = thread.new_string(name)?;
        thread.call_static(HELPER, signature, (name, is_heap, UNDEFINED, UNDEFINED))
    })
}

fn managers(thread: &mut Thread, has_collector: bool) -> Result<Ref> {
    let element = thread.library_class("java/lang/management/MemoryManagerMXBean")?;
    thread.array_from(element, has_collector.then_some("Atoll"), |thread, name| {
        let signature =
            "createGarbageCollector(Ljava/lang/String;Ljava/lang/String;)Ljava/lang/management/GarbageCollectorMXBean;";
        thread.new_string(name).and_then(|name| thread.call_static(HELPER, signature, (name, Ref::NULL)))
    })
}

/// The `MemoryUsage` of some pools together.
fn usage(thread: &mut Thread, pools: &[&str]) -> Result<Ref> {
    let memory = &thread.state.memory;
    let all = POOLS.into_iter().zip([memory.usage(Area::Heap), memory.usage(Area::Immortal), memory.backing_store()]);
    let sum = |pick: fn(Usage) -> u64| {
        all.clone().filter(|(name, _)| pools.contains(name)).map(|(_, usage)| pick(usage)).sum::<u64>()
    };
    let figures = (UNDEFINED, sum(|it| it.consumed), sum(|it| it.size), sum(|it| it.limit));
    thread.construct("java/lang/management/MemoryUsage", "(JJJJ)V", figures)
}

fn register_threads(registry: &mut Registry) {
    registry
        .class("sun/management/ThreadImpl")
        .add("getThreads", |thread: &mut Thread| {
            thread.call_static::<Ref>("java/lang/Thread", "getThreads()[Ljava/lang/Thread;", ())
        })
        .add("getThreadTotalCpuTime0", |_: &mut Thread, _: i64| Ok(system::thread_cpu_time().as_nanos() as i64))
        .add("getThreadUserCpuTime0", |_: &mut Thread, _: i64| Ok(system::thread_user_time().as_nanos() as i64))
        .add("resetPeakThreadCount0", |thread: &mut Thread| {
            thread.state.threads.reset_peak();
            Ok(())
        })
        .add("findMonitorDeadlockedThreads0", |thread: &mut Thread| deadlocked(thread, false))
        .add("findDeadlockedThreads0", |thread: &mut Thread| deadlocked(thread, true))
        .add("getThreadInfo1", |thread: &mut Thread, ids: Ref, depth: i32, result: Ref| {
            let infos = thread_infos(thread, Some(ids), depth)?;
            thread.copy_elements((infos, 0), (result, 0), thread.range.length(infos).min(thread.range.length(result)))
        })
        .add("dumpThreads0", |thread: &mut Thread, ids: Option<Ref>, _: bool, _: bool, depth: i32| {
            thread_infos(thread, ids, depth)
        });
}

/// What `waiter` is blocked, waiting or parked on, and the thread that holds that. A lock of
/// `java.util.concurrent` counts only `with_locks`.
fn obstacle(thread: &mut Thread, waiter: Ref, with_locks: bool) -> Result<(Ref, Ref)> {
    let monitor = thread.record_of(waiter).map_or(Ref::NULL, |record| record.awaited_monitor);
    if !monitor.is_null() {
        return Ok((thread.hold(monitor), thread.owner_of(monitor)));
    }
    let blocker = thread.field(waiter, "parkBlocker")?;
    let ownable = thread.library_class("java/util/concurrent/locks/AbstractOwnableSynchronizer")?;
    let has_owner = with_locks && thread.is_instance(blocker, ownable);
    Ok((blocker, if has_owner { thread.field(blocker, "exclusiveOwnerThread")? } else { Ref::NULL }))
}

/// The threads that wait for each other in a cycle; null if there are none.
fn deadlocked(thread: &mut Thread, with_locks: bool) -> Result<Option<Ref>> {
    let mut waits_for = std::collections::HashMap::new();
    let threads: Vec<_> = thread.thread_traces().into_iter().map(|(object, _)| object).collect();
    for &waiter in &threads {
        let is_notifiable = thread.state_name(waiter) != "BLOCKED"
            && thread.record_of(waiter).is_some_and(|it| !it.awaited_monitor.is_null());
        waits_for.insert(waiter, if is_notifiable { Ref::NULL } else { obstacle(thread, waiter, with_locks)?.1 });
    }
    let is_in_cycle = |start: &Ref| {
        std::iter::successors(waits_for.get(start), |it| waits_for.get(it)).take(threads.len()).any(|it| it == start)
    };
    let stuck: Vec<_> = threads.iter().copied().filter(is_in_cycle).collect();
    (!stuck.is_empty()).then(|| thread.array_from(thread.vm.known.thread, stuck, |_, object| Ok(object))).transpose()
}

/// A `ThreadInfo[]` for the threads with these ids, or for all.
fn thread_infos(thread: &mut Thread, ids: Option<Ref>, depth: i32) -> Result<Ref> {
    const INFO: &str = "java/lang/management/ThreadInfo";
    let traces = thread.thread_traces();
    let element = thread.library_class(INFO)?;
    let known = traces.iter().map(|(object, _)| thread.field::<u64>(*object, "tid")).collect::<Result<Vec<_>>>()?;
    thread.array_from(element, ids.map_or(known.clone(), |ids| thread.elements(ids)), |thread, id| {
        let Some((object, trace)) = known.iter().position(|&known| known == id).map(|index| &traces[index]) else {
            return Ok(Ref::NULL);
        };
        let trace: Vec<Location> = trace.iter().copied().take(usize::try_from(depth).unwrap_or(usize::MAX)).collect();
        let (blocked, waited) =
            thread.record_of(*object).map_or((0, 0), |record| (record.times_blocked, record.times_waited));
        let (status, (lock, owner)) = (thread.field::<u32>(*object, "threadStatus")?, obstacle(thread, *object, true)?);
        let trace = thread.new_stack_trace(trace)?;
        let untimed = UNDEFINED as u64;
        let [object, lock, owner, trace] = [*object, lock, owner, trace].map(|it| u64::from(it.bits()));
        let arguments = [object, status.into(), lock, owner, blocked, 0, untimed, 0, waited, 0, untimed, 0, trace];
        thread.construct(
            INFO,
            "(Ljava/lang/Thread;ILjava/lang/Object;Ljava/lang/Thread;JJJJ[Ljava/lang/StackTraceElement;)V",
            &arguments[..],
        )
    })
}

type Figure = fn() -> u64;

fn register_system(registry: &mut Registry) {
    let natives = registry.class("com/sun/management/internal/OperatingSystemImpl");
    let figures: [(&str, Figure); 8] = [
        ("getTotalMemorySize0", system::physical_memory),
        ("getFreeMemorySize0", || system::memory_figures().free),
        ("getTotalSwapSpaceSize0", || system::memory_figures().swap),
        ("getFreeSwapSpaceSize0", || system::memory_figures().free_swap),
        ("getCommittedVirtualMemorySize0", || system::memory_figures().resident),
        ("getMaxFileDescriptorCount0", system::descriptor_limit),
        ("getOpenFileDescriptorCount0", system::open_descriptors),
        ("getProcessCpuTime0", || system::process_cpu_time().as_nanos() as u64),
    ];
    for (name, figure) in figures {
        natives.add_raw(name, move |_| Ok(figure()));
    }
    natives
        .nothing(&["initialize0"])
        .constant("getCpuLoad0", UNDEFINED as f64)
        .constant("getProcessCpuLoad0", UNDEFINED as f64);
    // Atoll has none of HotSpot's flags.
    registry
        .class("com/sun/management/internal/Flag")
        .nothing(&["initialize"])
        .constant("getInternalFlagCount", 0)
        .constant("getFlags", 0)
        .add("getAllFlagNames", |thread: &mut Thread| thread.new_array(thread.vm.known.string, 0));
}
