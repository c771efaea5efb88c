package dev.nyala.node.dev;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.protocol.Project;
import dev.nyala.protocol.abi.KeyValueTables;
import org.junit.jupiter.api.Test;

class ContractTest {
  @Test
  void anAbiKeepsItsKeyValueTables() {
    Contract contract = Contract.read(Project.ROOT.resolve("contracts/key_value.wasm"));
    assertThat(KeyValueTables.in(contract.abi()).tables()).isNotEmpty();
  }
}
