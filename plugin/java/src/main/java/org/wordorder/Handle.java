package org.wordorder;

import java.lang.ref.Cleaner;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongConsumer;

/**
 * An object of the C library. It is freed once it is closed and its last use has ended, so that no
 * order of calls, on any threads, can reach freed memory. An unclosed one goes with its owner.
 */
final class Handle {
    private static final Cleaner CLEANER = Cleaner.create();
    private static final int CLOSED = Integer.MIN_VALUE;

    private final String name;
    private final long address;
    private final LongConsumer free;
    private final Cleaner.Cleanable cleanable;
    /** The number of uses under way, with the bit CLOSED. */
    private final AtomicInteger uses = new AtomicInteger();

    /** {@code free} must not refer to {@code owner}, which could then never be collected. */
    Handle(Object owner, long address, LongConsumer free) {
        name = owner.getClass().getName();
        this.address = address;
        this.free = free;
        cleanable = CLEANER.register(owner, () -> {
            if (uses.getAndAdd(CLOSED) == 0) free.accept(address);
        });
    }

    /** Returns the address, which is good until {@link #release}. */
    long acquire() {
        int before;
        do {
            before = uses.get();
            if (before < 0) throw new IllegalStateException("this " + name + " has been closed");
        } while (!uses.compareAndSet(before, before + 1));
        return address;
    }

    void release() {
        if (uses.decrementAndGet() == CLOSED) free.accept(address);
    }

    /** Only the first call counts. */
    void close() {
        cleanable.clean();
    }
}
