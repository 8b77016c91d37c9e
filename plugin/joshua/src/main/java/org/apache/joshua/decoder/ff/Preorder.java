package org.apache.joshua.decoder.ff;

import org.apache.joshua.decoder.JoshuaConfiguration;
import org.wordorder.joshua.WordOrderFeature;

/** Agreement with a preorderer, as a soft score. Joshua looks for features in this package. */
public final class Preorder extends WordOrderFeature {
    /**
     * Joshua calls this for a {@code feature-function} line.
     *
     * @param weights the decoder's weights
     * @param line the line's items
     * @param config the decoder's configuration
     */
    public Preorder(FeatureVector weights, String[] line, JoshuaConfiguration config) {
        super("Preorder", weights, line, config);
    }
}
