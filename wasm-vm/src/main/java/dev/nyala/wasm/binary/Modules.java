package dev.nyala.wasm.binary;

import static dev.nyala.wasm.binary.ValueType.I64;

import dev.nyala.wasm.binary.InvalidModuleException.Kind;
import java.util.List;

/**
 * Parses and validates contracts by each of nodeos's rule sets. A refusal is always an {@link
 * InvalidModuleException}. The module keeps the array it was given.
 */
public final class Modules {
  /** The export that every action calls, with its receiver, account and name. */
  public static final String ENTRY_POINT = "apply";

  private static final FunctionType ENTRY_TYPE = new FunctionType(List.of(I64, I64, I64), null);

  private Modules() {}

  /** Checks a deployment by the rules of CONFIGURABLE_WASM_LIMITS2. */
  public static WasmModule validate(byte[] bytes, ModuleLimits limits) {
    WasmModule module = ModuleParser.parse(bytes, Dialect.CURRENT, limits);
    requireEntryPoint(module, Kind.INVALID);
    return module;
  }

  /**
   * Checks a deployment by the rules before CONFIGURABLE_WASM_LIMITS2. nodeos does that in three
   * steps, and the first to object decides the error code.
   *
   * @param limitNesting whether to apply the limit on nesting, which binds producers but not blocks
   */
  public static WasmModule validateLegacy(byte[] bytes, boolean limitNesting) {
    WasmModule module =
        ModuleParser.parse(bytes, Dialect.LEGACY_FIRST_PASS, LegacyRules.PARSING_LIMITS);
    LegacyRules.checkConstraints(module);
    requireEntryPoint(module, Kind.LEGACY_CONSTRAINT);
    if (limitNesting) {
      LegacyRules.checkNesting(module);
    }
    return ModuleParser.parse(bytes, Dialect.LEGACY_SECOND_PASS, ModuleLimits.NONE);
  }

  /** Reads deployed code in order to run it. Limits that were lowered since do not apply to it. */
  public static WasmModule load(byte[] bytes) {
    WasmModule module = ModuleParser.parse(bytes, Dialect.DEPLOYED, ModuleLimits.NONE);
    requireEntryPoint(module, Kind.INVALID);
    return module;
  }

  private static void requireEntryPoint(WasmModule module, Kind kind) {
    int entry = module.exportedFunction(ENTRY_POINT);
    if (entry == WasmModule.NO_FUNCTION || !module.functionType(entry).equals(ENTRY_TYPE)) {
      throw new InvalidModuleException(
          kind, "the module must export a function 'apply' that takes three i64 and has no result");
    }
  }
}
