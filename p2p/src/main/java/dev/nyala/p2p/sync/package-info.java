/** Which blocks to ask of which peer, as a state machine with no socket and no clock. */
@NullMarked
package dev.nyala.p2p.sync;

import org.jspecify.annotations.NullMarked;
