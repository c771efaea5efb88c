/**
 * Joins the WebAssembly engine to the chain. Start at {@link
 * dev.nyala.chain.contract.WasmContracts}; any thread may call it.
 */
@NullMarked
package dev.nyala.chain.contract;

import org.jspecify.annotations.NullMarked;
