/**
 * Keeps blocks, actions and current rows in PostgreSQL, exactly once. Start at {@link
 * dev.nyala.feeds.postgres.PostgresSink}.
 */
@NullMarked
package dev.nyala.feeds.postgres;

import org.jspecify.annotations.NullMarked;
