/**
 * The present state turned round: tokens by account, holders by token, and accounts by stake and
 * code. Start at {@link dev.nyala.statehistory.light.LightIndex}.
 *
 * <p>It holds nothing that the state does not, so it is built anew whenever it is in doubt.
 */
@NullMarked
package dev.nyala.statehistory.light;

import org.jspecify.annotations.NullMarked;
