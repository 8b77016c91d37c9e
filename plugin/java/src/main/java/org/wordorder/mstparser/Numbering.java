package org.wordorder.mstparser;

import java.util.HashMap;
import java.util.Map;
import mstparser.Alphabet;

/**
 * An alphabet that works with any trove. MSTParser's own expects a missing key to give -1, as in the
 * patched trove of its source distribution. The trove that its Maven release names gives 0, so that
 * no feature is ever added and training fails.
 */
final class Numbering extends Alphabet {
    private static final long serialVersionUID = 1;

    private final Map<Object, Integer> numbers = new HashMap<>();

    Numbering() {
        super(0);
    }

    Numbering(Alphabet original) {
        this();
        for (Object entry : original.toArray()) numbers.put(entry, original.lookupIndex(entry));
    }

    @Override
    public int lookupIndex(Object entry) {
        Integer known = numbers.get(entry);
        if (known != null) return known;
        if (growthStopped()) return -1;
        numbers.put(entry, numbers.size());
        return numbers.size() - 1;
    }

    @Override
    public Object[] toArray() {
        return numbers.keySet().toArray();
    }

    @Override
    public boolean contains(Object entry) {
        return numbers.containsKey(entry);
    }

    @Override
    public int size() {
        return numbers.size();
    }
}
