package dev.nyala.testing.differential;

import static dev.nyala.wasm.binary.Opcodes.BR_IF;
import static dev.nyala.wasm.binary.Opcodes.DROP;
import static dev.nyala.wasm.binary.Opcodes.LOCAL_TEE;
import static dev.nyala.wasm.binary.Opcodes.LOOP;
import static dev.nyala.wasm.binary.ValueType.I32;

import dev.nyala.chain.host.HostFunctions;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.wasm.HostImport;
import dev.nyala.wasm.binary.FunctionType;
import dev.nyala.wasm.binary.MemoryOp;
import dev.nyala.wasm.binary.NumericOp;
import dev.nyala.wasm.binary.ValueType;
import dev.nyala.wasm.kit.Code;
import dev.nyala.wasm.kit.Dice;
import dev.nyala.wasm.kit.ModuleBuilder;
import dev.nyala.wasm.kit.RandomFunctions;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Contracts that read the action's data into memory, work on it, and send the hash of that memory
 * as an inline action. The block's header covers that action, so one wrong bit makes the block
 * invalid.
 */
final class GeneratedContracts {
  /** Where {@link #callingHost} puts the action's data. */
  static final int SCRIPT = 256;

  private static final int HASHED_BYTES = 4_096;
  private static final int REPORT = 8_192;
  private static final int REPORT_HEADER_BYTES = 18;
  private static final FunctionType STEP = new FunctionType(List.of(I32), I32);

  private final ModuleBuilder module = new ModuleBuilder();
  private final int read = imported(HostFunctions.named("read_action_data"));
  private final int hash = imported(HostFunctions.named("sha256"));
  private final int send = imported(HostFunctions.named("send_inline"));

  private GeneratedContracts() {}

  static Bytes computing(Dice dice) {
    var contract = new GeneratedContracts();
    return contract.around(
        0, new Code().call(new RandomFunctions(dice, contract.module).add(1 + dice.below(10))));
  }

  /**
   * Runs a script: a count, then for each call the function's place in the list and its arguments.
   * Each number takes eight bytes, and a result replaces its call's first.
   */
  static Bytes callingHost(List<HostFunctions.Entry> functions) {
    var contract = new GeneratedContracts();
    List<Integer> imports = functions.stream().map(contract::imported).toList();
    for (int i = 0; i < functions.size(); i++) {
      contract.addStep(imports.get(i), typeOf(functions.get(i)));
    }
    int left = 3;
    int at = 4;
    return contract.around(
        SCRIPT,
        new Code()
            .i32(SCRIPT)
            .access(MemoryOp.I32_LOAD, 0)
            .set(left)
            .i32(SCRIPT + Long.BYTES)
            .set(at)
            .open(LOOP, null)
            .get(at)
            .get(at)
            .access(MemoryOp.I32_LOAD, 0)
            .callIndirect(contract.module.typeIndex(STEP))
            .set(at)
            .get(left)
            .i32(1)
            .op(NumericOp.I32_SUB)
            .op(LOCAL_TEE, left)
            .op(BR_IF, 0)
            .end());
  }

  static FunctionType typeOf(HostFunctions.Entry function) {
    HostImport link = function.link();
    return new FunctionType(
        IntStream.range(1, link.method().getParameterCount())
            .mapToObj(link::argumentsOf)
            .flatMap(List::stream)
            .map(GeneratedContracts::typeOf)
            .toList(),
        typeOf(link.method().getReturnType()));
  }

  static ValueType typeOf(Class<?> type) {
    return switch (type.getName()) {
      case "int", "boolean" -> I32;
      case "long" -> ValueType.I64;
      case "float" -> ValueType.F32;
      case "double" -> ValueType.F64;
      default -> null;
    };
  }

  private int imported(HostFunctions.Entry function) {
    return module.addImport(function.name(), typeOf(function));
  }

  /** A function from the address of one call to that of the next. */
  private void addStep(int function, FunctionType type) {
    var code = new Code().get(0);
    int offset = Long.BYTES;
    for (ValueType parameter : type.parameters()) {
      code.get(0).access(MemoryOp.valueOf(parameter + "_LOAD"), offset);
      offset += Long.BYTES;
    }
    code.call(function);
    if (type.result() == null) {
      code.op(DROP);
    } else {
      code.access(MemoryOp.valueOf(type.result() + "_STORE"), 0);
    }
    module.addFunction(STEP, List.of(), code.get(0).i32(offset).op(NumericOp.I32_ADD));
  }

  private Bytes around(int dataAddress, Code work) {
    module.addData(
        REPORT,
        new ByteWriter()
            .write(
                new Action(
                    Name.of("eosio.null"), Name.of("report"), List.of(), Bytes.wrap(new byte[32])))
            .toArray());
    // Notifications and onerror carry other data, so they do nothing.
    Code apply =
        new Code()
            .get(0)
            .get(1)
            .op(NumericOp.I64_NE)
            .op(BR_IF, 0)
            .i32(dataAddress)
            .i32(HASHED_BYTES - dataAddress)
            .call(read)
            .op(DROP)
            .raw(work.toArray())
            .i32(0)
            .i32(HASHED_BYTES)
            .i32(REPORT + REPORT_HEADER_BYTES)
            .call(hash)
            .i32(REPORT)
            .i32(REPORT_HEADER_BYTES + 32)
            .call(send);
    return Bytes.wrap(module.build(List.of(I32, I32), apply));
  }
}
