package dev.nyala.testing.differential;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.execution.TransactionResult;
import dev.nyala.chain.execution.block.PendingBlock;
import dev.nyala.chain.execution.metering.CpuBudget;
import dev.nyala.chain.execution.policy.ProducerPolicy;
import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.feature.FeatureCatalog;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.abi.AbiSource;
import dev.nyala.protocol.action.NewAccount;
import dev.nyala.protocol.api.TransactionInput;
import dev.nyala.protocol.authority.Authority;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.testing.scripted.Actions;
import dev.nyala.testing.scripted.ScriptedChain;
import dev.nyala.wasm.kit.Dice;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** A Savanna chain that is sent {@link LooseRequests}, and puts those that pass in its blocks. */
final class LooseChain {
  /** A request, and either its error code or its id and NET bill. */
  record Exchange(String request, String outcome) {}

  private static final int REQUESTS_PER_BLOCK = 50;
  private static final List<Name> FINALIZERS = List.of(Name.of("anne"), Name.of("bert"));
  private static final Set<Feature> LEFT_OUT =
      Set.of(
          Feature.PREACTIVATE_FEATURE,
          Feature.DISABLE_DEFERRED_TRXS_STAGE_1,
          Feature.DISABLE_DEFERRED_TRXS_STAGE_2);

  final List<SignedBlock> blocks = new ArrayList<>();
  final List<Exchange> exchanges = new ArrayList<>();

  /** The blocks that came before the requests. */
  final List<SignedBlock> prologue;

  private final ScriptedChain chain = new ScriptedChain(FINALIZERS, blocks::add);
  private final Dice dice;

  /** Savanna rules deferred transactions out, so an even seed stays with DPoS and has them. */
  LooseChain(long seed, int requests) {
    dice = new Dice(seed);
    setUp(seed % 2 == 1);
    prologue = List.copyOf(blocks);
    var source = new LooseRequests(dice, chain.chain().chainId(), chain.head());
    for (int i = 1; i <= requests; i++) {
      String request = source.next();
      exchanges.add(new Exchange(request, send(request)));
      if (i % REQUESTS_PER_BLOCK == 0 || i == requests) {
        chain.produce();
      }
    }
  }

  Digest integrityHash() {
    return chain.integrityHash();
  }

  /** The same chain, with each block after the first packed loosely. */
  List<SignedBlock> looseBlocks() {
    var loose = new ArrayList<>(blocks.subList(0, 1));
    for (SignedBlock block : blocks.subList(1, blocks.size())) {
      var writer = new LooseWriter(dice);
      writer.block(block);
      loose.add(SignedBlock.unpack(writer.out.toBytes()));
    }
    return loose;
  }

  private void setUp(boolean savanna) {
    if (savanna) {
      chain.activateAllFeatures();
      chain.push(Actions.setFinalizers(FINALIZERS));
      chain.produceUntil(BlockState::leadsToSavanna);
    } else {
      chain.allowFeatures();
      chain.push(
          FeatureCatalog.DEFAULT.offered().stream()
              .filter(feature -> !LEFT_OUT.contains(feature) && feature != Feature.SAVANNA)
              .map(Actions::activate)
              .toList());
      chain.produce();
    }
    for (LooseSigner signer : LooseActions.SIGNERS) {
      Authority authority = Authority.of(signer.publicKey());
      chain.push(
          new NewAccount(SystemNames.EOSIO, signer.account(), authority, authority)
              .by(SystemNames.EOSIO));
    }
    chain.push(Actions.newAccount(LooseActions.CALLER));
    chain.push(Actions.setCode(LooseActions.CALLER, LooseActions.callerCode()));
    chain.push(
        Actions.bios("setpriv", new ByteWriter().writeName(LooseActions.CALLER).writeBool(true)));
    chain.produce();
  }

  private String send(String request) {
    try {
      PackedTransaction packed =
          ErrorCode.PACKED_TRANSACTION_TYPE.covering(
              () -> new TransactionInput(AbiSource.NONE).packed(Json.parse(request)));
      PendingBlock block = chain.pending().pending();
      block.setPolicy(ProducerPolicy.DEFAULT);
      TransactionResult result =
          block.push(packed, packed.recoverKeys(chain.chain().chainId()), CpuBudget.billed(100));
      if (result.error() != null) {
        throw result.error();
      }
      return packed.id() + " " + result.receipt().netUsageWords();
    } catch (ChainException error) {
      return Long.toString(error.errorCode().code());
    }
  }
}
