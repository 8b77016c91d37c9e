package org.wordorder;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.LongUnaryOperator;

/**
 * A feature for a phrase-based decoder: ReorderingStructure or Preorder. Each gives one score. It is
 * immutable, and threads may share it.
 */
public final class Feature implements AutoCloseable {
    private final Handle handle;

    private Feature(String... items) {
        long address = Native.openFeature(Native.pack(items), items.length);
        handle = new Handle(this, address, Native::closeFeature);
    }

    /**
     * Opens a feature from its line in moses.ini.
     *
     * @param line such as {@code ReorderingStructure path=test.edges} or {@code Preorder model=btg.wo}
     * @return the feature, which the caller closes
     * @throws WordOrderException if an option or a file is at fault
     */
    public static Feature open(String line) {
        return new Feature(line);
    }

    /**
     * Opens a feature from options that are given one by one, so that a path may hold spaces.
     *
     * @param type "ReorderingStructure" or "Preorder"
     * @param options the keys and values of its line in moses.ini
     * @return the feature, which the caller closes
     * @throws WordOrderException if an option or a file is at fault
     */
    public static Feature open(String type, Map<String, String> options) {
        List<String> items = new ArrayList<>(List.of(type));
        options.forEach((key, value) -> items.add(key.concat("=").concat(value)));
        return new Feature(items.toArray(new String[0]));
    }

    /**
     * Begins a sentence.
     *
     * @param tokens each {@code word|tag|class|head:relation}, where later factors may be left out
     * @return the sentence's context, which the caller closes
     * @throws WordOrderException if the sentence has no matrix, or lacks what the model needs
     */
    public FeatureContext begin(List<String> tokens) {
        String[] items = tokens.toArray(new String[0]);
        return begin(feature -> Native.begin(feature, Native.pack(items), items.length));
    }

    /**
     * Begins a sentence whose annotations are apart from its words, so that no character is special.
     *
     * @param sentence the words and their annotations
     * @return the sentence's context, which the caller closes
     * @throws WordOrderException if the sentence has no matrix, or lacks what the model needs
     */
    public FeatureContext begin(Sentence sentence) {
        return begin(feature -> Native.beginSentence(
            feature, sentence.packed(), sentence.words.length, sentence.columns(), sentence.heads));
    }

    private FeatureContext begin(LongUnaryOperator call) {
        long feature = handle.acquire(), context;
        try {
            context = call.applyAsLong(feature);
        } catch (RuntimeException | Error failure) {
            handle.release();
            throw failure;
        }
        // The context reads the feature's memory, so this use lasts as long as it does.
        FeatureContext begun = new FeatureContext(context, handle::release);
        Native.logWarnings(feature);
        return begun;
    }

    /** Frees the feature, as soon as all of its contexts are closed. */
    @Override
    public void close() {
        handle.close();
    }
}
