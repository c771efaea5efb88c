/**
 * The running chain. Start at {@link dev.nyala.chain.control.Chain}; a block goes from {@code
 * BlockPrevalidator} (any thread) into {@code ForkDatabase} (under a lock), is executed by {@code
 * HeadDriver} (the chain's loop) and, once final, is stored by {@code ChainPersistence}.
 */
@NullMarked
package dev.nyala.chain.control;

import org.jspecify.annotations.NullMarked;
