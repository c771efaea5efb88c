/**
 * Who may act: permission levels, and the weighted keys, accounts and waits behind them. Start at
 * {@link dev.nyala.protocol.authority.Authority}. All values are immutable.
 */
@NullMarked
package dev.nyala.protocol.authority;

import org.jspecify.annotations.NullMarked;
