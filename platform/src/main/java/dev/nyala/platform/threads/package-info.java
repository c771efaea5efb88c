/**
 * Time and threads, as every part of a node is handed them. Start at {@link
 * dev.nyala.platform.threads.EventLoop}: a real node runs on {@link
 * dev.nyala.platform.threads.ThreadLoop}, a test or a simulation on {@link
 * dev.nyala.platform.threads.ManualLoop}.
 */
@NullMarked
package dev.nyala.platform.threads;

import org.jspecify.annotations.NullMarked;
