package org.wordorder;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;

import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.junit.Test;

public class HandleTest {
    private final BlockingQueue<Long> freed = new LinkedBlockingQueue<>();

    @Test
    public void itIsFreedOnceAndAfterItsLastUse() {
        Handle handle = new Handle(this, 7, freed::add);
        handle.acquire();
        handle.close();
        assertThrows(IllegalStateException.class, handle::acquire);
        assertEquals(List.of(), List.copyOf(freed));
        handle.release();
        handle.close();
        assertEquals(List.of(7L), List.copyOf(freed));
    }

    @Test(timeout = 30_000)
    public void anUnclosedOneGoesWithItsOwner() throws InterruptedException {
        new Handle(new Object(), 7, freed::add);
        Long address;
        do System.gc();
        while ((address = freed.poll(50, TimeUnit.MILLISECONDS)) == null);
        assertEquals(7, (long) address);
    }
}
