/**
 * Time and threads, as every part of a node is handed them. Start at {@link
 * dev.nyala.chain.runtime.EventLoop}: a real node runs on {@link
 * dev.nyala.chain.runtime.ThreadLoop}, a test or a simulation on {@link
 * dev.nyala.chain.runtime.ManualLoop}.
 */
@NullMarked
package dev.nyala.chain.runtime;

import org.jspecify.annotations.NullMarked;
