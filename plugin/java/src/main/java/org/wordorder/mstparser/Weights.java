package org.wordorder.mstparser;

import gnu.trove.TObjectHash;
import gnu.trove.TObjectIntHashMap;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.ObjectInputFilter;
import java.io.ObjectInputStream;
import java.io.ObjectStreamClass;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import mstparser.Alphabet;
import mstparser.DependencyPipe;
import mstparser.ParserOptions;

/** An MSTParser model: its labels, its features and their weights. */
public final class Weights {
    private static final String CLASSES_IN_A_MODEL =
        "mstparser.Alphabet;gnu.trove.*;java.lang.String;java.lang.Object;!*";

    final double[] values;
    private final Alphabet features;
    private final Alphabet labels;

    Weights(double[] values, Alphabet features, Alphabet labels) {
        this.values = values;
        this.features = features;
        this.labels = labels;
    }

    DependencyPipe pipe() throws IOException {
        DependencyPipe pipe = new DependencyPipe(new ParserOptions(new String[0]));
        pipe.dataAlphabet = features;
        pipe.typeAlphabet = labels;
        pipe.labeled = true;
        pipe.closeAlphabets();
        return pipe;
    }

    /** From a file that MSTParser's command line wrote. Any other class in it is refused. */
    public static Weights deserialise(String path) throws IOException, ClassNotFoundException {
        try (InputStream file = new BufferedInputStream(new FileInputStream(path))) {
            ObjectInputStream objects = new AnyTroveStream(file);
            objects.setObjectInputFilter(ObjectInputFilter.Config.createFilter(CLASSES_IN_A_MODEL));
            return new Weights((double[]) objects.readObject(),
                new Numbering((Alphabet) objects.readObject()),
                new Numbering((Alphabet) objects.readObject()));
        }
    }

    /** The releases of trove write their maps alike, but under different version numbers. */
    private static final class AnyTroveStream extends ObjectInputStream {
        AnyTroveStream(InputStream file) throws IOException {
            super(file);
        }

        @Override
        protected ObjectStreamClass readClassDescriptor() throws IOException, ClassNotFoundException {
            ObjectStreamClass written = super.readClassDescriptor();
            for (Class<?> map : new Class<?>[] {TObjectIntHashMap.class, TObjectHash.class}) {
                if (map.getName().equals(written.getName())) return ObjectStreamClass.lookup(map);
            }
            return written;
        }
    }

    /** The labels, then the features, each list after its count. A feature has its weight after it. */
    public byte[] export() {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        for (Alphabet alphabet : new Alphabet[] {labels, features}) {
            String[] names = new String[alphabet.size()];
            for (Object name : alphabet.toArray()) names[alphabet.lookupIndex(name)] = (String) name;
            out.writeBytes(littleEndian(Integer.BYTES).putInt(names.length).array());
            for (int i = 0; i < names.length; i++) {
                byte[] name = names[i].getBytes(StandardCharsets.UTF_8);
                ByteBuffer entry = littleEndian(Integer.BYTES + name.length + Double.BYTES);
                entry.putInt(name.length).put(name);
                if (alphabet == features) entry.putDouble(values[i]);
                out.write(entry.array(), 0, entry.position());
            }
        }
        return out.toByteArray();
    }

    public static Weights fromExport(ByteBuffer exported) {
        exported.order(ByteOrder.LITTLE_ENDIAN);
        Alphabet labels = new Numbering();
        for (int left = exported.getInt(); left > 0; left--) labels.lookupIndex(name(exported));
        double[] values = new double[exported.getInt()];
        Alphabet features = new Numbering();
        for (int i = 0; i < values.length; i++) {
            values[features.lookupIndex(name(exported))] = exported.getDouble();
        }
        return new Weights(values, features, labels);
    }

    private static String name(ByteBuffer exported) {
        byte[] name = new byte[exported.getInt()];
        exported.get(name);
        return new String(name, StandardCharsets.UTF_8);
    }

    private static ByteBuffer littleEndian(int size) {
        return ByteBuffer.allocate(size).order(ByteOrder.LITTLE_ENDIAN);
    }
}
