package org.wordorder;

/** A source sentence. Each array has an entry for each word, or is null if the input lacks it. */
public final class Sentence {
    public final String[] words;
    public final String[] tags;
    public final String[] relations;
    /** As in CoNLL: from 1, and 0 for a root. */
    public final int[] heads;

    public Sentence(String[] words, String[] tags, String[] relations, int[] heads) {
        this.words = words;
        this.tags = tags;
        this.relations = relations;
        this.heads = heads;
    }
}
