/**
 * Contracts' tables and key-value stores, as one action uses them: its iterators, its writes, and
 * the RAM that they cost. Start at {@link dev.nyala.chain.execution.database.ContractDatabase}.
 *
 * <p>The rules of the database host functions are here. The {@code host} package only moves their
 * arguments in and out of a contract's memory.
 */
@NullMarked
package dev.nyala.chain.execution.database;

import org.jspecify.annotations.NullMarked;
