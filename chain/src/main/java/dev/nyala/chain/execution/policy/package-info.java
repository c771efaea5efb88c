/**
 * What a producer declines although the protocol allows it. Start at {@link
 * dev.nyala.chain.execution.policy.ProducerPolicy}. Immutable.
 */
@NullMarked
package dev.nyala.chain.execution.policy;

import org.jspecify.annotations.NullMarked;
