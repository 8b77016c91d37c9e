package org.wordorder.joshua;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.joshua.decoder.JoshuaConfiguration;
import org.wordorder.EdgeScorer;
import org.wordorder.Feature;
import org.wordorder.FeatureContext;
import org.wordorder.FeatureContext.Unaligned;
import org.wordorder.Model;
import org.wordorder.Sentence;

/** A feature's options. Joshua's own parser would pass over a mistyped one in silence. */
final class FeatureLine {
    /** Where a sentence's scores come from. */
    interface Scores {
        FeatureContext begin(Sentence sentence) throws Exception;
    }

    private final String type, onError;
    private final Map<String, String> options = new LinkedHashMap<>();

    /** Takes Joshua's {@code -key value} and Moses' {@code key=value}, after the class's name. */
    FeatureLine(String type, String[] line, JoshuaConfiguration config) {
        this.type = type;
        for (int i = 1; i < line.length; i++) {
            String[] option = line[i].startsWith("-") && i + 1 < line.length
                ? new String[] {line[i].substring(1), line[++i]}
                : line[i].split("=", 2);
            if (option.length < 2) throw new IllegalArgumentException("'" + line[i] + "' is not an option; write -key value");
            if (options.put(option[0], option[1]) != null) {
                throw new IllegalArgumentException("'" + option[0] + "' is given twice; keep one");
            }
        }
        onError = options.getOrDefault("on-error", config.server_port > 0 ? "warn" : "stop");
        options.remove("on-error");
        if (!List.of("stop", "warn").contains(onError)) {
            throw new IllegalArgumentException("on-error cannot be '" + onError + "'; choose stop or warn");
        }
        if (options.keySet().stream().anyMatch(key -> key.endsWith("-factor"))) {
            throw new IllegalArgumentException(
                "Joshua has no factors; write tokens as word[tag=NOUN;head=2;relation=obj]");
        }
        for (String file : List.of("path", "model")) {
            options.computeIfPresent(file, (key, path) -> config.getFilePath(path));
        }
    }

    /** The name of the feature's score and of its weight. */
    String name() {
        return options.getOrDefault("name", type);
    }

    /** Whether a bad sentence ends the run. By default it does, unless Joshua is a server. */
    boolean stopsOnError() {
        return onError.equals("stop");
    }

    Scores open() throws Exception {
        EdgeScorer scorer = scorerInJava();
        if (scorer == null) return Feature.open(type, options)::begin;
        if (!type.equals("ReorderingStructure")) {
            throw new IllegalArgumentException("an edge scorer gives no order; give -model a btg or dep model");
        }
        for (String key : options.keySet()) {
            if (!List.of("name", "scorer", "model", "unaligned").contains(key)) {
                throw new IllegalArgumentException(
                    "'" + key + "' does not go with a Java parser; use name, model or unaligned");
            }
        }
        String choice = options.getOrDefault("unaligned", "attach");
        Unaligned unaligned = Map.of("attach", Unaligned.ATTACH, "skip", Unaligned.SKIP).get(choice);
        if (unaligned == null) {
            throw new IllegalArgumentException("unaligned cannot be '" + choice + "'; choose attach or skip");
        }
        return sentence -> FeatureContext.of(scorer, sentence, unaligned);
    }

    /** Null if the C library can make the scores itself. */
    private EdgeScorer scorerInJava() throws Exception {
        String path = options.getOrDefault("model", "");
        if (options.containsKey("scorer")) return EdgeScorer.forName(options.get("scorer"), path);
        if (path.isEmpty()) return null;
        Model model = Model.load(Path.of(path));
        if (model.kind().equals("mstparser")) return model;
        model.close();
        return null;
    }
}
