package javax.realtime;

/**
 * Hands out ranges of the regions of physical memory. An area's range overlaps no other range, or raw access could
 * forge references. Raw accessors may overlap each other. A range is never given back.
 */
final class Regions {
    /** Passed in place of a base, this asks for the lowest free range. */
    static final long ANYWHERE = -1;

    /** The region that is used when the type names none. */
    private static final String DEFAULT = "memory";
    private static final long PAGE = 4096;
    private static final Runnable ADD_CLAIM = () -> Regions.claims = new Claim(Regions.claims);

    private static Claim claims;

    private Regions() {
    }

    /** Checks a base that the program chose, so that it cannot be mistaken for {@link #ANYWHERE}. */
    static long at(long base) {
        if (base < 0) {
            throw new OffsetOutOfBoundsException("negative offset: " + base);
        }
        return base;
    }

    static long size(long size) {
        if (size < 0) {
            throw new IllegalArgumentException("negative size: " + size);
        }
        return size;
    }

    static void checkRange(long offset, long size, long limit) {
        if (at(offset) > limit || (offset == limit && size > 0)) {
            throw new OffsetOutOfBoundsException("offset " + offset + " is not within " + limit + " bytes");
        }
        if (size > limit - offset) {
            throw new SizeOutOfBoundsException(size + " bytes at offset " + offset + " end beyond " + limit);
        }
    }

    /** The interned name of the mapped region that a type, or an array of types, stands for, if access is allowed. */
    static String named(Object type) {
        RealtimeSystem.getSecurityManager().checkAccessPhysical();
        String region = null;
        if (type instanceof Object[] types) {
            for (Object each : types) {
                String other = regionOf(each);
                if (region != null && other != null && !other.equals(region)) {
                    throw new MemoryTypeConflictException(region + " and " + other + " are different regions");
                }
                if (other != null) {
                    region = other;
                }
            }
        } else {
            region = regionOf(type);
        }
        return region == null ? mapped(DEFAULT) : region;
    }

    /** Gives a new area its backing store. */
    static synchronized void place(MemoryArea area, Object type, long base, long size) {
        String region = named(type);
        checkRange(Math.max(base, 0), size, Vm.regionSize(region));
        if (base != ANYWHERE && base % PAGE != 0) {
            throw new IllegalArgumentException("an area's base must be a multiple of " + PAGE + ", unlike " + base);
        }

        long length = roundUp(size, PAGE);
        long offset = locate(region, type, base, length, PAGE);
        if (overlapping(region, offset, length, true) != null) {
            throw new MemoryInUseException(length + " bytes at offset " + offset + " of " + region + " are not free");
        }

        if (area instanceof ScopedMemory scope) {
            Vm.createPhysicalScope(scope, region, offset, size);
        } else {
            Vm.createPhysicalImmortal((ImmortalPhysicalMemory) area, region, offset, size);
        }
        claim(region, offset, length, false);
        // Only after the claim, or the filter could get raw access to the area.
        Filters.initialize(type, offset, length);
    }

    /** Keeps areas out of a raw accessor's range, and returns its offset. */
    static synchronized long claimRaw(String region, Object type, long base, long size) {
        long offset = locate(region, type, base, size(size), Long.BYTES);
        if (overlapping(region, offset, size, false) != null) {
            throw new MemoryTypeConflictException(
                    size + " bytes at offset " + offset + " of " + region + " overlap a memory area");
        }
        if (!isClaimed(region, offset, size)) {
            claim(region, offset, size, true);
        }
        Filters.initialize(type, offset, size);
        return offset;
    }

    /** The region that one type names. Null if the type is null, or names only a filter. */
    private static String regionOf(Object type) {
        if (type instanceof String name && (Vm.regionSize(name) >= 0 || !Filters.has(name))) {
            return mapped(name);
        }
        if (type != null && !Filters.has(type)) {
            throw new UnsupportedPhysicalMemoryException("the type must name a region or a filter, unlike " + type);
        }
        return null;
    }

    private static String mapped(String name) {
        if (Vm.regionSize(name) < 0) {
            throw new UnsupportedPhysicalMemoryException(
                    "no region is named " + name + "; map one with --physical " + name + "=FILE");
        }
        return name.intern();
    }

    /**
     * Chooses the offset of a range: the base, or for {@link #ANYWHERE} the first fit. This runs the program's filters
     * and security policy, which may claim ranges themselves, so the caller must check for overlaps afterwards.
     */
    private static long locate(String region, Object type, long base, long length, long alignment) {
        checkRange(Math.max(base, 0), length, Vm.regionSize(region));
        if (base != ANYWHERE && Filters.find(type, base, length) != base) {
            throw new MemoryTypeConflictException(
                    length + " bytes at offset " + base + " of " + region + " are not all of the given type");
        }
        long offset = base == ANYWHERE ? firstFit(region, type, length, alignment) : base;
        RealtimeSystem.getSecurityManager().checkAccessPhysicalRange(offset, length);
        return offset;
    }

    /** The lowest aligned offset at which the type's filters accept the range and nothing has claimed any of it. */
    private static long firstFit(String region, Object type, long length, long alignment) {
        long last = Vm.regionSize(region) - length;
        long offset = 0;
        while (offset <= last) {
            long found = Filters.find(type, offset, length);
            if (found < 0 || found > last) {
                break;
            }
            Claim taken = overlapping(region, found, length, true);
            if (taken == null && found == offset) {
                return offset;
            }
            offset = roundUp(taken == null ? found : taken.end, alignment);
        }
        throw new OutOfMemoryError("region " + region + " has no " + length + " free bytes of the type in a row");
    }

    /** Whether a single claim covers the whole range. */
    private static boolean isClaimed(String region, long offset, long length) {
        for (Claim claim = claims; claim != null; claim = claim.next) {
            if (claim.region.equals(region) && claim.start <= offset && offset + length <= claim.end) {
                return true;
            }
        }
        return false;
    }

    /** A claim that overlaps the range, or null. Raw accessors' claims count only if {@code rawToo} is set. */
    private static Claim overlapping(String region, long offset, long length, boolean rawToo) {
        for (Claim claim = claims; claim != null; claim = claim.next) {
            boolean overlaps = Math.max(offset, claim.start) < Math.min(offset + length, claim.end);
            if (overlaps && claim.region.equals(region) && (rawToo || !claim.raw)) {
                return claim;
            }
        }
        return null;
    }

    private static void claim(String region, long offset, long length, boolean raw) {
        // A claim must outlive the caller's area. ADD_CLAIM puts a blank one at the head of the list.
        Vm.inLastingArea(ADD_CLAIM);
        claims.region = region;
        claims.start = offset;
        claims.end = offset + length;
        claims.raw = raw;
    }

    private static long roundUp(long bytes, long unit) {
        return (bytes + unit - 1) / unit * unit;
    }

    private static final class Claim {
        final Claim next;
        String region;
        long start;
        long end;
        boolean raw;

        Claim(Claim next) {
            this.next = next;
        }
    }
}
