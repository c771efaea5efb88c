/**
 * Each account's actions, as the history plugin of EOSIO 2.0 served them. Start at {@link
 * dev.nyala.statehistory.actions.ActionHistory}.
 */
@NullMarked
package dev.nyala.statehistory.actions;

import org.jspecify.annotations.NullMarked;
