/**
 * The tables of deferred transactions. Chains have switched them off, but their old blocks still
 * use them. Start at {@link dev.nyala.chain.execution.deferred.DeferredQueue}.
 */
@NullMarked
package dev.nyala.chain.execution.deferred;

import org.jspecify.annotations.NullMarked;
