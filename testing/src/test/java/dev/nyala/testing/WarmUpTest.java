package dev.nyala.testing;

import static dev.nyala.wasm.binary.Opcodes.BR_IF;
import static dev.nyala.wasm.binary.Opcodes.LOCAL_TEE;
import static dev.nyala.wasm.binary.Opcodes.LOOP;
import static dev.nyala.wasm.binary.ValueType.I32;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.protocol.Name;
import dev.nyala.wasm.binary.FunctionType;
import dev.nyala.wasm.binary.MemoryOp;
import dev.nyala.wasm.binary.NumericOp;
import dev.nyala.wasm.kit.Code;
import dev.nyala.wasm.kit.ModuleBuilder;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The bill of cold code is its counted work, so these bounds hold on any machine. */
class WarmUpTest {
  private static final String NO_ABI = "{\"version\":\"eosio::abi/1.2\"}";

  private final TestChain chain = TestChain.start();
  private final ModuleBuilder builder = new ModuleBuilder();

  @AfterEach
  void close() {
    chain.close();
  }

  @Test
  void aLargeContractIsBilledItsWorkFromTheFirstRunOn() {
    var body = new Code();
    for (int i = 0; i < 4_000; i++) {
      body.i32(4 * i).i32(4 * i).access(MemoryOp.I32_LOAD, 4).access(MemoryOp.I32_STORE, 0);
    }
    deploy(100, body);

    // 1.6 million instructions, which HotSpot's interpreter needs some 10 ms for.
    for (int run = 0; run < 3; run++) {
      assertThat(bill()).isBetween(100L, 650L);
    }
  }

  @Test
  void aColdContractPaysForWhatItHasTheHostDo() {
    int hash = builder.addImport("sha256", new FunctionType(List.of(I32, I32, I32), null));
    deploy(100, new Code().i32(0).i32(65_000).i32(8).call(hash));

    // No processor hashes 6.5 MB in a millisecond.
    assertThat(bill()).isBetween(1_000L, 8_000L);
  }

  @Test
  void aColdContractPaysForTheActionsThatItSends() {
    int send = builder.addImport("send_inline", new FunctionType(List.of(I32, I32), null));
    // An action of eosio.null with 60,000 bytes of data: its size follows the empty authorization.
    long account = Name.of("eosio.null").bits();
    Code body = new Code().i32(0).i32((int) account).access(MemoryOp.I32_STORE, 0);
    body.i32(4).i32((int) (account >>> 32)).access(MemoryOp.I32_STORE, 0);
    body.i32(17).i32(0x03d4e0).access(MemoryOp.I32_STORE, 0);
    deploy(200, body.i32(0).i32(60_020).call(send));

    // No processor copies and hashes 12 MB in three milliseconds.
    assertThat(bill()).isGreaterThan(3_000L);
  }

  @Test
  void aColdContractThatNeverEndsIsStopped() {
    deploy(1, new Code().open(LOOP, null).i32(1).op(BR_IF, 0).end());

    assertThatThrownBy(this::bill)
        .isInstanceOfSatisfying(
            TransactionFailedException.class,
            failure -> assertThat(failure.errorName()).isEqualTo("tx_cpu_usage_exceeded"));
  }

  private void deploy(int turns, Code body) {
    Code apply = new Code().i32(turns).set(3).open(LOOP, null).raw(body.toArray());
    apply.get(3).i32(1).op(NumericOp.I32_SUB).op(LOCAL_TEE, 3).op(BR_IF, 0).end();
    chain.deploy("cold", builder.build(List.of(I32), apply), NO_ABI);
  }

  private long bill() {
    return chain
        .push(Call.ofPacked("cold", "go", new byte[0]).by("cold"))
        .trace()
        .get("receipt")
        .get("cpu_usage_us")
        .asLong();
  }
}
