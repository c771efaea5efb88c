package dev.nyala.testing.scripted;

import static dev.nyala.protocol.Refusals.assertRefused;
import static dev.nyala.wasm.binary.ValueType.I32;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.execution.TransactionResult;
import dev.nyala.chain.execution.metering.CpuBudget;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.genesis.ChainConfig;
import dev.nyala.protocol.genesis.ChainParameter;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.wasm.binary.FunctionType;
import dev.nyala.wasm.binary.Opcodes;
import dev.nyala.wasm.kit.Code;
import dev.nyala.wasm.kit.ModuleBuilder;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Rules at edges that no conformance case reaches. */
@ExtendWith(QuietLogs.class)
class TransactionRulesTest {
  private static final Name ALICE = Name.of("alice");

  private final ScriptedChain chain = new ScriptedChain(List.of(), _ -> {});

  @Test
  void theMostNetOfABlockIsUnsigned() {
    chain.allowFeatures();
    var parameters = new ByteWriter();
    ChainConfig.DEFAULT.with(ChainParameter.MAX_BLOCK_NET_USAGE, 3L << 62).writeV0(parameters);
    chain.push(Actions.bios("setparams", parameters));
    chain.produce();
    chain.push(Actions.newAccount(ALICE));
    assertThat(chain.pending().pending().netLeft()).isPositive();
  }

  @Test
  void overlappingBuffersAreReportedBeforeALackOfPrivilege() {
    chain.activateAllFeatures();
    chain.push(Actions.newAccount(ALICE));
    assertRefused(ErrorCode.WASM, () -> callGetParameters(7));
    assertRefused(ErrorCode.UNACCESSIBLE_API, () -> callGetParameters(8));
  }

  /** Each loop spends its time outside the contract's own instructions. */
  @ParameterizedTest
  @ValueSource(strings = {"sha256", "sha1", "sha512", "ripemd160", "memmove", "memory.grow"})
  @Timeout(60)
  void anEndlessLoopOfCostlyCallsRunsOutOfTime(String work) {
    var module = new ModuleBuilder();
    Code apply = new Code().open(Opcodes.LOOP, null);
    switch (work) {
      case "memory.grow" -> {
        apply.i32(16).op(Opcodes.MEMORY_GROW, 0).op(Opcodes.DROP);
        apply.i32(-16).op(Opcodes.MEMORY_GROW, 0).op(Opcodes.DROP);
      }
      case "memmove" -> {
        int move = module.addImport(work, new FunctionType(List.of(I32, I32, I32), I32));
        apply.i32(1).i32(2).i32(60_000).call(move).op(Opcodes.DROP);
      }
      default -> {
        int hash = module.addImport(work, new FunctionType(List.of(I32, I32, I32), null));
        apply.i32(1_024).i32(60_000).i32(8).call(hash);
      }
    }
    chain.push(Actions.newAccount(ALICE));
    chain.push(
        Actions.setCode(ALICE, Bytes.wrap(module.build(List.of(), apply.op(Opcodes.BR, 0).end()))));
    PackedTransaction endless =
        Actions.sign(
            chain.chain().chainId(),
            chain.head(),
            chain.head().timestamp().toTimePoint(),
            List.of(Action.of(ALICE, "run", ALICE, new ByteWriter())));

    TransactionResult result =
        chain
            .pending()
            .pending()
            .push(
                endless,
                endless.recoverKeys(chain.chain().chainId()),
                CpuBudget.measuredUpTo(1_000));

    assertThat(result.error().errorCode()).isEqualTo(ErrorCode.TX_CPU_USAGE_EXCEEDED);
  }

  /** The ids take the first eight bytes of memory. */
  private void callGetParameters(int buffer) {
    var module = new ModuleBuilder();
    int get =
        module.addImport(
            "get_parameters_packed", new FunctionType(List.of(I32, I32, I32, I32), I32));
    Code apply = new Code().i32(0).i32(8).i32(buffer).i32(8).call(get).op(Opcodes.DROP);
    Action deploy = Actions.setCode(ALICE, Bytes.wrap(module.build(List.of(), apply)));
    chain.push(deploy, Action.of(ALICE, "run", ALICE, new ByteWriter()));
  }
}
