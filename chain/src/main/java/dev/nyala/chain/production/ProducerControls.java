package dev.nyala.chain.production;

import java.util.function.UnaryOperator;

/** What the producer API can ask of whoever builds this node's blocks. Any thread may call it. */
public interface ProducerControls {
  boolean isPaused();

  void pause();

  void pauseAt(long blockNum);

  void resume();

  RuntimeOptions options();

  /** If the change throws, nothing changes. */
  void changeOptions(UnaryOperator<RuntimeOptions> change);

  OwnBlockStarts starts();
}
