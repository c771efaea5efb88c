/**
 * Records in the state which protocol features are due and which are active. Start at {@link
 * dev.nyala.chain.activation.FeatureActivator}. Call it on the thread that owns the layer.
 */
@NullMarked
package dev.nyala.chain.activation;

import org.jspecify.annotations.NullMarked;
