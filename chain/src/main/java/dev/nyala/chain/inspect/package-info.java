/**
 * What a development chain shows of its transactions: trees of actions, changed rows, profiles and
 * coverage. Start at {@link dev.nyala.chain.inspect.Inspector}. An ordinary node uses none of it.
 */
@NullMarked
package dev.nyala.chain.inspect;

import org.jspecify.annotations.NullMarked;
