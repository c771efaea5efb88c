/**
 * The {@code cleos} command. Start at {@link dev.nyala.cleos.Cleos}. A process runs one command on
 * one thread, and most of its time is the JVM's start: nothing is built or loaded ahead of its use.
 */
@NullMarked
package dev.nyala.cleos;

import org.jspecify.annotations.NullMarked;
