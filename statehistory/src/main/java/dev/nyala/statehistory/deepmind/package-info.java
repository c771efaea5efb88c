/**
 * The {@code DMLOG} lines that Firehose reads, made from each applied block's operations on a
 * thread of their own. Start at {@link dev.nyala.statehistory.deepmind.DeepMindSink}.
 */
@NullMarked
package dev.nyala.statehistory.deepmind;

import org.jspecify.annotations.NullMarked;
