package javax.realtime;

/**
 * Hands out ranges of the regions of physical memory. An area's range overlaps no other range, or raw access could
 * forge references. Raw accessors may overlap each other. A range is never given back.
 */
final class Regions {
    /** As a base: the lowest one that is free. */
    static final long ANYWHERE = -1;

    private static final long PAGE = 4096;
    private static final Runnable ADD_CLAIM = () -> Regions.claims = new Claim(Regions.claims);

    private static Claim claims;

    private Regions() {
    }

    /** A base that the program chose. */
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
        if (at(offset) > limit || offset == limit && size > 0) {
            throw new OffsetOutOfBoundsException("offset " + offset + " is not within " + limit + " bytes");
        }
        if (size > limit - offset) {
            throw new SizeOutOfBoundsException(size + " bytes at offset " + offset + " end beyond " + limit);
        }
    }

    /** The interned name of the mapped region that a type, or an array of types, stands for. */
    static String named(Object type) {
        if (type instanceof Object[] types && types.length > 0) {
            String region = single(types[0]);
            for (Object other : types) {
                if (!single(other).equals(region)) {
                    throw new MemoryTypeConflictException(region + " and " + other + " are different regions");
                }
            }
            return region;
        }
        return single(type);
    }

    /** Gives a new area its backing store. */
    static synchronized void place(MemoryArea area, Object type, long base, long size) {
        String region = named(type);
        checkRange(Math.max(base, 0), size, Vm.regionSize(region));
        if (base != ANYWHERE && base % PAGE != 0) {
            throw new IllegalArgumentException("an area's base must be a multiple of " + PAGE + ", unlike " + base);
        }
        long length = roundUp(size, PAGE);
        long offset = locate(region, base, length, PAGE);
        if (overlapping(region, offset, length, true) != null) {
            throw new MemoryInUseException(length + " bytes at offset " + offset + " of " + region + " are not free");
        }
        if (area instanceof ScopedMemory scope) {
            Vm.createPhysicalScope(scope, region, offset, size);
        } else {
            Vm.createPhysicalImmortal((ImmortalPhysicalMemory) area, region, offset, size);
        }
        claim(region, offset, length, false);
    }

    /** Keeps areas out of a raw accessor's range, and returns its offset. */
    static synchronized long claimRaw(String region, long base, long size) {
        long offset = locate(region, base, size(size), Long.BYTES);
        if (overlapping(region, offset, size, false) != null) {
            throw new MemoryTypeConflictException(
                    size + " bytes at offset " + offset + " of " + region + " overlap a memory area");
        }
        for (Claim claim = claims; claim != null; claim = claim.next) {
            if (claim.region.equals(region) && claim.start <= offset && offset + size <= claim.end) {
                return offset;
            }
        }
        claim(region, offset, size, true);
        return offset;
    }

    private static String single(Object type) {
        if (!(type instanceof String name)) {
            throw new UnsupportedPhysicalMemoryException("the type must be a region's name, unlike " + type);
        }
        if (Vm.regionSize(name) < 0) {
            throw new UnsupportedPhysicalMemoryException(
                    "no region is named " + name + "; map one with --physical " + name + "=FILE");
        }
        return name.intern();
    }

    private static long locate(String region, long base, long length, long alignment) {
        long limit = Vm.regionSize(region);
        checkRange(Math.max(base, 0), length, limit);
        if (base != ANYWHERE) {
            return base;
        }
        long offset = 0;
        for (Claim taken; (taken = overlapping(region, offset, length, true)) != null;) {
            offset = roundUp(taken.end, alignment);
        }
        if (length > limit - offset) {
            throw new OutOfMemoryError("region " + region + " has no " + length + " free bytes in a row");
        }
        return offset;
    }

    private static Claim overlapping(String region, long offset, long length, boolean rawToo) {
        for (Claim claim = claims; claim != null; claim = claim.next) {
            boolean meets = Math.max(offset, claim.start) < Math.min(offset + length, claim.end);
            if (meets && claim.region.equals(region) && (rawToo || !claim.raw)) {
                return claim;
            }
        }
        return null;
    }

    private static void claim(String region, long offset, long length, boolean raw) {
        Vm.lastingly(ADD_CLAIM);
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
