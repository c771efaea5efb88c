/**
 * What a group agrees on, and who signs. Safety rests on {@link
 * dev.nyala.failover.group.SigningRecord} alone; {@link dev.nyala.failover.group.Group} uses timers
 * only to choose the signer.
 */
@NullMarked
package dev.nyala.failover.group;

import org.jspecify.annotations.NullMarked;
