package org.wordorder;

import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import org.junit.function.ThrowingRunnable;

final class Checks {
    private Checks() {}

    static WordOrderException refused(String words, ThrowingRunnable call) {
        WordOrderException failure = assertThrows(WordOrderException.class, call);
        assertTrue(failure.getMessage(), failure.getMessage().contains(words));
        return failure;
    }
}
