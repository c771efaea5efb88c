package dev.nyala.wasm.compiler;

import dev.nyala.wasm.binary.BasicBlocks;
import dev.nyala.wasm.binary.FunctionType;
import dev.nyala.wasm.binary.ValueType;
import dev.nyala.wasm.binary.WasmModule;
import dev.nyala.wasm.binary.WasmModule.Global;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What all of a module's classes agree on: its signatures, and where its mutable globals live. */
final class Layout {
  private final WasmModule module;
  private final Instrumentation instrumentation;
  private final @Nullable BasicBlocks probed;
  private final List<Signature> signatures = new ArrayList<>();
  private final IdentityHashMap<FunctionType, Signature> signatureByIdentity =
      new IdentityHashMap<>();

  // Sorted rather than hashed: the module's author chooses the keys.
  private final Map<String, Signature> signatureByText = new TreeMap<>();
  private final int[] globalSlots;
  private final long[] initialGlobals;
  private final int stackPointer;

  Layout(WasmModule module, Instrumentation instrumentation) {
    this.module = module;
    this.instrumentation = instrumentation;
    probed = instrumentation == Instrumentation.PROBES ? new BasicBlocks(module) : null;
    List<Global> globals = module.globals();
    globalSlots = new int[globals.size()];
    int slots = 0;
    int firstInt = -1;
    for (int i = 0; i < globals.size(); i++) {
      Global global = globals.get(i);
      globalSlots[i] = global.mutable() ? slots++ : -1;
      if (firstInt < 0 && global.mutable() && global.type() == ValueType.I32) {
        firstInt = i;
      }
    }
    stackPointer = firstInt;
    initialGlobals = new long[slots];
    for (int i = 0; i < globals.size(); i++) {
      if (globalSlots[i] >= 0) {
        initialGlobals[globalSlots[i]] = globals.get(i).initialValue();
      }
    }
  }

  WasmModule module() {
    return module;
  }

  Instrumentation instrumentation() {
    return instrumentation;
  }

  /** Null unless the code has probes. */
  @Nullable BasicBlocks probed() {
    return probed;
  }

  /**
   * The block whose probe goes before the instruction at a position, or {@link BasicBlocks#NONE}.
   */
  int probeAt(int position) {
    return probed == null ? BasicBlocks.NONE : probed.startingAt(position);
  }

  /** Called under the class loader's lock only. */
  Signature signature(FunctionType type) {
    Signature signature = signatureByIdentity.get(type);
    if (signature == null) {
      String text = type.toString();
      signature = signatureByText.get(text);
      if (signature == null) {
        signature = Signature.of(signatures.size(), type);
        signatures.add(signature);
        signatureByText.put(text, signature);
      }
      signatureByIdentity.put(type, signature);
    }
    return signature;
  }

  Signature signatureOf(int function) {
    return signature(module.functionType(function));
  }

  Signature signatureWithId(int id) {
    return signatures.get(id);
  }

  int signatureCount() {
    return signatures.size();
  }

  /** Whether the global lives in the machine's own field rather than in its array. */
  boolean isStackPointer(int global) {
    return global == stackPointer;
  }

  int initialStackPointer() {
    return stackPointer < 0 ? 0 : (int) initialGlobals[globalSlots[stackPointer]];
  }

  int globalSlot(int global) {
    return globalSlots[global];
  }

  long[] initialGlobals() {
    return initialGlobals;
  }
}
