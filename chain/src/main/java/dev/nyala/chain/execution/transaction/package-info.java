/**
 * Runs one transaction, from its checks to its bill. It starts from a {@link
 * dev.nyala.chain.execution.transaction.TransactionEnvironment}, and returns what it did as {@link
 * dev.nyala.chain.execution.transaction.TransactionEffects}. Nothing here changes the block.
 */
@NullMarked
package dev.nyala.chain.execution.transaction;

import org.jspecify.annotations.NullMarked;
