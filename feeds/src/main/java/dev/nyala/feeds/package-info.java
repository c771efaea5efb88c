/**
 * Publishes blocks, actions and rows to other programs. A {@link dev.nyala.feeds.Feed} reads the
 * state-history logs on a thread of its own, so the chain never waits for it, and writes to a
 * {@link dev.nyala.feeds.Sink}. Each kind of sink has a package below this one.
 */
@NullMarked
package dev.nyala.feeds;

import org.jspecify.annotations.NullMarked;
