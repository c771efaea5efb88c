package dev.nyala.chain.contract;

import dev.nyala.wasm.compiler.CompiledModule;

/** A contract that is ready to run, and how cold each of its actions is. */
record LoadedContract(CompiledModule module, ActionAllowances allowances) {}
