package dev.nyala.chain.state;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.chain.consensus.finality.BlockRef;
import dev.nyala.chainbase.StoreException;
import org.junit.jupiter.api.Test;

class StoredFormTest {
  @Test
  void aDamagedRowIsAFaultOfTheStoreAndNoVerdict() {
    StoredForm<BlockRef> form = StoredForm.plain(BlockRef::read);
    assertThatThrownBy(() -> form.decode(new byte[3]))
        .isInstanceOf(StoreException.class)
        .hasMessageContaining("damaged");
  }
}
