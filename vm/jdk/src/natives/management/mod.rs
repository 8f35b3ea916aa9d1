//! The basic management beans. They describe the calling application, as if it had the VM to itself.

mod threads;

use atoll_core::link;
use atoll_core::thread::{Result, Thread};
use atoll_memory_areas::{Area, Ref};
use atoll_os::system;

use super::Registry;
use crate::java;
use crate::program::Program;

const HEAP: &str = "Heap";
const IMMORTAL: &str = "Immortal";
const SCOPES: &str = "Scopes";
const POOLS: [&str; 3] = [HEAP, IMMORTAL, SCOPES];

/// What the beans give for a figure that the VM does not keep.
const UNDEFINED: i64 = -1;

pub fn register(registry: &mut Registry) {
    registry
        .class("sun/management/VMManagementImpl")
        .add("getVersion0", |thread: &mut Thread| thread.new_string("4.0"))
        .add("initOptionalSupportFields", |thread: &mut Thread| {
            for field in [
                java::VMManagementImpl::currentThreadCpuTimeSupport,
                java::VMManagementImpl::otherThreadCpuTimeSupport,
                java::VMManagementImpl::threadContentionMonitoringSupport,
                java::VMManagementImpl::objectMonitorUsageSupport,
            ] {
                thread.set_static_field(field, true)?;
            }
            Ok(())
        })
        .constant("isThreadAllocatedMemoryEnabled", false)
        .add("getVerboseClass", |thread: &mut Thread, _: Ref| Ok(thread.state.monitoring().verbose_class))
        .add("getVerboseGC", |thread: &mut Thread, _: Ref| Ok(thread.state.monitoring().verbose_gc))
        .add("getProcessId", |_: &mut Thread, _: Ref| Ok(std::process::id()))
        .add("getVmArguments0", |thread: &mut Thread, _: Ref| thread.new_string_array(Program::of(thread).options()))
        .add("getUptime0", |thread: &mut Thread, _: Ref| Ok(thread.uptime().as_millis() as i64))
        .add("getStartupTime", |thread: &mut Thread, _: Ref| {
            Ok(thread.since_epoch().saturating_sub(thread.uptime()).as_millis() as i64)
        })
        .add("getAvailableProcessors", |thread: &mut Thread, _: Ref| Ok(Program::of(thread).processors()))
        .add("getTotalClassCount", |thread: &mut Thread, _: Ref| Ok(thread.state.loaders().loaded))
        .add("getUnloadedClassCount", |thread: &mut Thread, _: Ref| Ok(thread.state.loaders().unloaded));
    registry.class("sun/management/ClassLoadingImpl").add("setVerboseClass", |thread: &mut Thread, is_on: bool| {
        thread.state.monitoring_mut().verbose_class = is_on;
        Ok(())
    });
    register_memory(registry);
    threads::register(registry);
    register_system(registry);
}

fn register_memory(registry: &mut Registry) {
    registry
        .class("sun/management/MemoryImpl")
        .add("setVerboseGC", |thread: &mut Thread, _: Ref, is_on: bool| {
            thread.state.monitoring_mut().verbose_gc = is_on;
            Ok(())
        })
        .add("getMemoryPools0", |thread: &mut Thread| pools(thread, &POOLS))
        .add("getMemoryManagers0", |thread: &mut Thread| managers(thread, true))
        .add("getMemoryUsage0", |thread: &mut Thread, _: Ref, is_heap: bool| {
            usage(thread, if is_heap { &[HEAP] } else { &[IMMORTAL, SCOPES] })
        });
    let pool_usage = |thread: &mut Thread, pool: Ref| {
        let name = thread.field(pool, java::MemoryPoolImpl::name)?;
        usage(thread, &[&thread.text(name)])
    };
    registry
        .class("sun/management/MemoryPoolImpl")
        .add("getUsage0", pool_usage)
        // Null is the beans' way to say that a figure is not kept.
        .constant("getPeakUsage0", Ref::NULL)
        .constant("getCollectionUsage0", Ref::NULL)
        .add("getMemoryManagers0", |thread: &mut Thread, pool: Ref| {
            let is_heap = thread.field(pool, java::MemoryPoolImpl::isHeap)?;
            managers(thread, is_heap)
        });
    registry
        .class("sun/management/MemoryManagerImpl")
        .add("getMemoryPools0", |thread: &mut Thread, _: Ref| pools(thread, &[HEAP]));
    registry
        .class("sun/management/GarbageCollectorImpl")
        .add("getCollectionCount", |thread: &mut Thread, _: Ref| Ok(thread.state.memory().collector_stats().cycles))
        .constant("getCollectionTime", UNDEFINED);
}

fn pools(thread: &mut Thread, names: &[&str]) -> Result<Ref> {
    let element = link::library_class(thread, java::MemoryPoolMXBean)?;
    thread.array_from(element, names, |thread, &name| {
        let is_heap = name == HEAP;
        let name = thread.new_string(name)?;
        thread.call_static(java::ManagementFactoryHelper::createMemoryPool, (name, is_heap, UNDEFINED, UNDEFINED))
    })
}

/// An array of the collector's bean, which is the only memory manager, or else an empty one.
fn managers(thread: &mut Thread, has_collector: bool) -> Result<Ref> {
    let element = link::library_class(thread, java::MemoryManagerMXBean)?;
    let names: &[&str] = if has_collector { &["Atoll"] } else { &[] };
    thread.array_from(element, names, |thread, &name| {
        let name = thread.new_string(name)?;
        thread.call_static(java::ManagementFactoryHelper::createGarbageCollector, (name, Ref::NULL))
    })
}

/// The `MemoryUsage` of some pools together.
fn usage(thread: &mut Thread, pools: &[&str]) -> Result<Ref> {
    let memory = thread.state.memory();
    let usages =
        [(HEAP, memory.usage(Area::Heap)), (IMMORTAL, memory.usage(Area::Immortal)), (SCOPES, memory.backing_store())];

    let mut used = 0;
    let mut committed = 0;
    let mut max = 0;
    for (name, usage) in usages {
        if pools.contains(&name) {
            used += usage.consumed;
            committed += usage.size;
            max += usage.limit;
        }
    }
    thread.construct(java::MemoryUsage::new, (UNDEFINED, used, committed, max))
}

type Figure = fn() -> u64;

fn register_system(registry: &mut Registry) {
    let natives = registry.class("com/sun/management/internal/OperatingSystemImpl");
    let figures: [(&str, Figure); 8] = [
        ("getTotalMemorySize0", system::usable_memory),
        ("getFreeMemorySize0", || system::memory_figures().free.min(system::usable_memory())),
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
