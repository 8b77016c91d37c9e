package org.wordorder;

import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;
import static org.wordorder.Checks.refused;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.Test;
import org.wordorder.WordOrderException.Status;

/** Python's tests compare the library's results with those of the commands. */
public class ModelTest {
    private static final Path BTG = Path.of("moses_ini_examples/data/btg.wo");
    private static final Path DEP = Path.of("tests/released/v1/dep.wo");
    private static final List<String> WORDS = List.of("he", "ate", "the", "rice", ".");

    @Test
    public void theBestOfSeveralOrdersIsTheOrder() {
        try (Model model = Model.load(BTG)) {
            List<Model.Order> orders = model.nbest(Sentence.of(WORDS), 3);
            assertEquals(3, orders.stream().map(order -> Arrays.toString(order.positions())).distinct().count());
            assertArrayEquals(model.preorder(WORDS), orders.get(0).positions());
            assertTrue(orders.get(0).score() > orders.get(2).score());
            assertEquals(2, model.nbest(Sentence.of(List.of("a", "b")), 50).size());
            refused("nbest must be from 1 to " + Native.MAX_NBEST, () -> model.nbest(Sentence.of(WORDS), -1));
            refused("nbest must be", () -> model.nbest(Sentence.of(WORDS), Integer.MAX_VALUE));
        }
    }

    @Test
    public void anEmptySentenceHasAnEmptyOrderAndMatrix() {
        try (Model model = Model.load(BTG)) {
            assertEquals(0, model.preorder(List.of()).length);
            assertEquals(1, model.nbest(Sentence.of(List.of()), 5).size());
            assertEquals(0, model.edges(List.of()).length);
        }
    }

    @Test
    public void failuresCarryTheMessageFromC() {
        assertEquals(Status.IO_ERROR, refused("absent.wo", () -> Model.load(Path.of("absent.wo"))).status());
        refused("not a wordorder model", () -> Model.load(Path.of("tests/c/table1.edges")));
        try (Model btg = Model.load(BTG); Model dep = Model.load(DEP)) {
            assertTrue(dep.kind().equals("dep") && dep.needsTree() && !btg.needsTree());
            refused("dependency tree", () -> dep.preorder(WORDS));
            refused("cannot score edges", () -> dep.edges(WORDS));
            assertEquals(Status.OVER_LIMIT,
                refused("1001 words", () -> btg.preorder(Collections.nCopies(1001, "a"))).status());
        }
    }

    @Test
    public void aMalformedSentenceNeverReachesAModel() {
        String[] two = {"a", "b"};
        try (Model model = Model.load(DEP)) {
            refused("2 words have 1 tags", () -> model.preorder(new Sentence(two, new String[] {"X"}, null, null)));
            refused("2 words have 1 heads", () -> model.preorder(new Sentence(two, two, two, new int[1])));
            refused("head", () -> model.preorder(new Sentence(two, two, two, new int[] {0, 7})));
            refused("NUL", () -> model.preorder(List.of("a\0b")));
            assertThrows(NullPointerException.class, () -> model.preorder(Arrays.asList("a", null)));
        }
    }

    @Test
    public void threadsShareAModelAndSurviveItsClosing() throws Exception {
        Model model = Model.load(BTG);
        int[] expected = model.preorder(WORDS);
        CountDownLatch busy = new CountDownLatch(2000);
        ExecutorService pool = Executors.newCachedThreadPool();
        Runnable work = () -> {
            for (;; busy.countDown()) assertArrayEquals(expected, model.preorder(WORDS));
        };
        List<Future<?>> workers = Stream.generate(() -> pool.submit(work)).limit(4).collect(Collectors.toList());
        pool.shutdown();
        busy.await(30, TimeUnit.SECONDS);
        model.close();
        model.close();
        for (Future<?> worker : workers) {
            Throwable end = assertThrows(ExecutionException.class, worker::get).getCause();
            assertEquals("this org.wordorder.Model has been closed", end.getMessage());
        }
    }
}
