/**
 * Word reordering for machine translation, on the same C library as every other wordorder host.
 *
 * <p>A {@link org.wordorder.Model} preorders sentences and scores their edges. A {@link
 * org.wordorder.Feature} gives those scores to a phrase-based decoder, as can any {@link
 * org.wordorder.EdgeScorer} through {@link org.wordorder.FeatureContext#of}.
 */
package org.wordorder;
