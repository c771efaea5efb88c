/**
 * Blocks, transactions, traces and authorities in the JSON forms of nodeos's API, with action data
 * read and written by its ABI.
 */
@NullMarked
package dev.nyala.protocol.api;

import org.jspecify.annotations.NullMarked;
