package dev.nyala.testing.scripted;

import static dev.nyala.wasm.binary.ValueType.I32;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.wasm.binary.FunctionType;
import dev.nyala.wasm.binary.MemoryOp;
import dev.nyala.wasm.binary.NumericOp;
import dev.nyala.wasm.binary.Opcodes;
import dev.nyala.wasm.kit.Code;
import dev.nyala.wasm.kit.ModuleBuilder;
import java.util.Collections;
import java.util.List;

/** A contract for WAX that fails unless {@code verify_rsa_sha256_sig} answers as it is told. */
public final class RsaContract {
  private static final int ARGUMENTS = 8;
  private static final int TEXTS_AT = (ARGUMENTS + 1) * Integer.BYTES;

  private RsaContract() {}

  public static Action deploy(Name account) {
    var module = new ModuleBuilder();
    int read = module.addImport("read_action_data", new FunctionType(List.of(I32, I32), I32));
    int check = module.addImport("eosio_assert", new FunctionType(List.of(I32, I32), null));
    int verify =
        module.addImport(
            "verify_rsa_sha256_sig", new FunctionType(Collections.nCopies(ARGUMENTS, I32), I32));
    Code apply = new Code().i32(0).i32(60_000).call(read).op(Opcodes.DROP);
    for (int i = 0; i < ARGUMENTS; i++) {
      apply.i32(i * Integer.BYTES).access(MemoryOp.I32_LOAD, 0);
    }
    apply.call(verify).i32(ARGUMENTS * Integer.BYTES).access(MemoryOp.I32_LOAD, 0);
    apply.op(NumericOp.I32_EQ).i32(65_000).call(check);
    return Actions.setCode(account, Bytes.wrap(module.build(List.of(), apply)));
  }

  /** The texts are the message, the signature, the exponent and the modulus. */
  static Action expect(Name account, boolean answer, String... texts) {
    var data = new ByteWriter();
    int address = TEXTS_AT;
    for (String text : texts) {
      data.writeUint32(address).writeUint32(text.length());
      address += text.length();
    }
    data.writeUint32(answer ? 1 : 0).writeRaw(String.join("", texts).getBytes(ISO_8859_1));
    return Action.of(account, "verify", account, data);
  }
}
