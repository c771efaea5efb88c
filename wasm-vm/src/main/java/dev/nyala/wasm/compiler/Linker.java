package dev.nyala.wasm.compiler;

import dev.nyala.wasm.HostImport;
import dev.nyala.wasm.binary.FunctionType;
import dev.nyala.wasm.binary.InvalidModuleException;
import dev.nyala.wasm.binary.WasmModule;
import dev.nyala.wasm.binary.WasmModule.Import;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Says which host method stands behind each name that a module may import. */
@FunctionalInterface
public interface Linker {
  @Nullable HostImport find(String module, String name);

  /**
   * The method for each of a module's imports.
   *
   * @throws InvalidModuleException if one is unknown or has another type
   */
  default List<HostImport> link(WasmModule module) {
    var linked = new ArrayList<HostImport>();
    for (Import wanted : module.imports()) {
      HostImport host = find(wanted.module(), wanted.name());
      if (host == null) {
        // Deployment scripts look for nodeos's word, in its spelling.
        throw refusal(
            wanted, "is unresolveable: the chain has no such host function, or lacks its feature");
      }
      FunctionType offered = ImportBridge.typeOf(host);
      if (!offered.equals(wanted.type())) {
        throw refusal(wanted, "must have the type " + offered);
      }
      linked.add(host);
    }
    return linked;
  }

  private static InvalidModuleException refusal(Import wanted, String problem) {
    return new InvalidModuleException(
        InvalidModuleException.Kind.INVALID,
        "the import " + wanted.module() + "." + wanted.name() + " " + problem);
  }
}
