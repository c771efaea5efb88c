/**
 * An inverted index from terms to the sequence numbers of actions, and boolean queries over it.
 * Start at {@link dev.nyala.statehistory.search.Query}. It knows nothing of how actions are stored.
 */
@NullMarked
package dev.nyala.statehistory.search;

import org.jspecify.annotations.NullMarked;
