package org.apache.joshua.decoder.ff;

import org.apache.joshua.decoder.JoshuaConfiguration;
import org.wordorder.joshua.WordOrderFeature;

/** The sum of edge scores along the source words. Joshua looks for features in this package. */
public final class ReorderingStructure extends WordOrderFeature {
    /**
     * Joshua calls this for a {@code feature-function} line.
     *
     * @param weights the decoder's weights
     * @param line the line's items
     * @param config the decoder's configuration
     */
    public ReorderingStructure(FeatureVector weights, String[] line, JoshuaConfiguration config) {
        super("ReorderingStructure", weights, line, config);
    }
}
