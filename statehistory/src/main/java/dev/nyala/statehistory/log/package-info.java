/**
 * History logs in nodeos's formats: one opaque, zlib-wrapped entry for each block. Start at {@link
 * dev.nyala.statehistory.log.HistoryLog}. One thread writes a log while any number read it; none
 * may be interrupted, because that closes a file channel for all.
 */
@NullMarked
package dev.nyala.statehistory.log;

import org.jspecify.annotations.NullMarked;
