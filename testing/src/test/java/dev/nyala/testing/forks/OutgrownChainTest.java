package dev.nyala.testing.forks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.control.BlockReception;
import dev.nyala.chain.feature.ChainDialect;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.block.HeaderExtensions;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.crypto.Signature;
import dev.nyala.protocol.transaction.Extension;
import dev.nyala.testing.scripted.Actions;
import dev.nyala.testing.scripted.QuietLogs;
import dev.nyala.testing.scripted.RsaContract;
import dev.nyala.testing.scripted.TestKeys;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** A stock node follows four producers, whose blocks come to need something that it lacks. */
@ExtendWith(QuietLogs.class)
@ParameterizedClass
@MethodSource("protocols")
class OutgrownChainTest {
  private static final Digest FEATURE = Digest.of(Bytes.ofUtf8("a later feature"));
  private static final Extension ACTIVATION =
      new HeaderExtensions(List.of(FEATURE), Optional.empty(), Optional.empty())
          .encode()
          .getFirst();
  private static final Extension UNKNOWN = new Extension(77, Bytes.EMPTY);

  private final Tip start;
  private final Follower node;

  OutgrownChainTest(Tip start) {
    this.start = start;
    node = new Follower(start);
  }

  static Stream<Named<Tip>> protocols() {
    Tip dpos =
        Tip.first(ChainDialect.WAX)
            .next(Actions.setProducers(Tip.OFFICERS))
            .until(state -> state.activeSchedule().version() == 1);
    Tip savanna =
        dpos.next(Actions.setFinalizers(Tip.OFFICERS)).until(BlockState::leadsToSavanna).next();
    return Stream.of(Named.of("DPoS", dpos), Named.of("Savanna", savanna));
  }

  @Test
  void aHostFunctionIsNamedOnceThreeProducersHaveBuiltOnIt() {
    List<SignedBlock> branch = rounds(start.next(RsaContract.deploy(Tip.OFFICERS.getFirst())));
    assertThat(node.offer(branch.getFirst())).contains(ErrorCode.WASM_SERIALIZATION_ERROR);
    assertStopsAtTheLast(branch, "verify_rsa_sha256_sig");
  }

  @Test
  void blocksThatCameBeforeTheExecutionCountToo() {
    for (SignedBlock block : rounds(start.next(RsaContract.deploy(Tip.OFFICERS.getFirst())))) {
      var _ = node.chain.receive(block);
    }
    node.loop.runDue();
    assertThat(node.chain.outgrown().exceptionNow()).hasMessageContaining("--wax");
  }

  @Test
  void aProtocolFeatureIsNamed() {
    List<SignedBlock> branch = forged(ACTIVATION, UnaryOperator.identity());
    assertThat(node.offer(branch.getFirst())).contains(ErrorCode.PROTOCOL_FEATURE);
    assertStopsAtTheLast(branch, FEATURE.toString());
  }

  @Test
  void aHeaderExtensionIsNamed() {
    List<SignedBlock> branch = forged(UNKNOWN, UnaryOperator.identity());
    assertThat(node.offer(branch.getFirst())).contains(ErrorCode.INVALID_BLOCK_HEADER_EXTENSION);
    assertStopsAtTheLast(branch, "header extension 77");
  }

  @Test
  void halfOfTheProducersCannotStopTheNode() {
    List<Name> rogues = Tip.OFFICERS.subList(0, 2);
    Tip tip = start.until(state -> state.producer().equals(rogues.getFirst()));
    node.follow(tip);
    List<SignedBlock> branch =
        forged(tip, UNKNOWN, name -> rogues.contains(name) ? name : rogues.getFirst());
    branch.forEach(node::offer);
    assertThat(node.chain.outgrown()).isNotDone();
    assertGoesOn(tip);
  }

  @Test
  void aStrangersBlockIsPlainlyInvalid() {
    List<SignedBlock> branch = forged(ACTIVATION, _ -> Name.of("stranger"));
    assertThat(node.chain.receive(branch.getFirst()).resultNow())
        .isInstanceOf(BlockReception.Invalid.class);
    branch.forEach(node::offer);
    assertThat(node.chain.outgrown()).isNotDone();
    assertGoesOn(start);
  }

  /** No signature covers a block's own extensions, so any peer can add one. */
  @Test
  void anUnknownExtensionOnAGoodBlockIsNoSignOfAnything() {
    List<SignedBlock> branch = rounds(start.next());
    SignedBlock good = branch.getFirst();
    var padded =
        new SignedBlock(good.header(), good.producerSignature(), List.of(), List.of(UNKNOWN));
    assertThat(node.offer(padded)).contains(ErrorCode.INVALID_BLOCK_EXTENSION);
    branch.forEach(block -> assertThat(node.offer(block)).isEmpty());
    assertThat(node.chain.outgrown()).isNotDone();
  }

  private void assertGoesOn(Tip tip) {
    Tip next = tip.next();
    node.follow(next);
    assertThat(node.head()).isEqualTo(next.state().id());
  }

  private void assertStopsAtTheLast(List<SignedBlock> branch, String lack) {
    for (SignedBlock block : branch.subList(1, branch.size())) {
      assertThat(node.chain.outgrown()).isNotDone();
      assertThat(node.offer(block)).contains(ErrorCode.UNLINKABLE_BLOCK);
    }
    assertThat(node.chain.outgrown().exceptionNow())
        .hasMessageContaining(lack)
        .hasMessageContaining(branch.getFirst().toString());
    assertThat(node.head()).isEqualTo(start.state().id());
  }

  /** This block, then one block from each of the next three producers. */
  private static List<SignedBlock> rounds(Tip first) {
    var blocks = new ArrayList<>(List.of(first.block()));
    for (Tip tip = first; blocks.size() < 4; blocks.add(tip.block())) {
      tip = tip.nextWithout(tip.state().producer());
    }
    return blocks;
  }

  private List<SignedBlock> forged(Extension addition, UnaryOperator<Name> signerFor) {
    return forged(start, addition, signerFor);
  }

  /** Four blocks after the tip, of which the first has one more extension in its header. */
  private static List<SignedBlock> forged(
      Tip tip, Extension addition, UnaryOperator<Name> signerFor) {
    var blocks = new ArrayList<SignedBlock>();
    BlockState parent = tip.state();
    for (SignedBlock sound : rounds(tip.next())) {
      BlockHeader old = sound.header();
      var extensions = new ArrayList<>(old.headerExtensions());
      if (blocks.isEmpty()) {
        extensions.add(addition);
        extensions.sort(Comparator.comparingInt(Extension::type));
      }
      var header =
          new BlockHeader(
              old.timestamp(),
              old.producer(),
              old.confirmed(),
              parent.id(),
              old.transactionMroot(),
              old.actionMroot(),
              old.scheduleVersion(),
              old.newProducers(),
              extensions);
      parent =
          parent.nextIgnoringUnknown(
              new SignedBlock(header, Signature.K1.EMPTY, List.of(), List.of()));
      Signature signature =
          TestKeys.of(signerFor.apply(old.producer())).sign(parent.signingDigest());
      blocks.add(new SignedBlock(header, signature, List.of(), List.of()));
    }
    return blocks;
  }
}
