package dev.nyala.testing.simulation;

import dev.nyala.blocklog.BlockLog;
import dev.nyala.blocklog.EntryFraming;
import dev.nyala.blocklog.ReversibleJournal;
import dev.nyala.blocklog.layout.LogLayout;
import dev.nyala.chain.consensus.SavannaState;
import dev.nyala.node.storage.Folders;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.testing.scripted.Actions;
import dev.nyala.testing.scripted.ScriptedChain;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/**
 * The blocks that set a scenario's chain up, which every producer has on its disk at the start.
 *
 * @param irreversible how many of them are final
 */
record Prologue(List<SignedBlock> blocks, int irreversible) {
  static Prologue of(Scenario scenario) {
    var blocks = new ArrayList<SignedBlock>();
    var chain = new ScriptedChain(scenario.names(), blocks::add);
    chain.activateAllFeatures();
    chain.deployToken();
    chain.push(scenario.names().stream().map(Actions::newAccount).toList());
    if (scenario.protocol() == Scenario.Protocol.SAVANNA) {
      chain.push(Actions.setFinalizers(scenario.names()));
      chain.produceUntil(SavannaState.class::isInstance);
    }
    chain.push(Actions.setProducers(scenario.names()));
    chain.produceUntil(head -> !head.producer().equals(SystemNames.EOSIO));
    return new Prologue(blocks, (int) chain.chain().view().irreversible().blockNum());
  }

  Instant end() {
    return blocks.getLast().timestamp().toInstant();
  }

  void writeTo(Folders folders, EntryFraming framing) {
    try (BlockLog log = BlockLog.open(folders.blocks(), new LogLayout.Single(), framing);
        var journal =
            ReversibleJournal.open(folders.reversible(), ScriptedChain.GENESIS.chainId())) {
      log.begin(ScriptedChain.GENESIS);
      log.append(blocks.subList(0, irreversible));
      journal.append(blocks.subList(irreversible, blocks.size()));
    }
  }
}
