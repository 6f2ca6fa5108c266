import type { Communities } from '../../watcher/communities.ts'
import { findById } from '../actors/local-actor.ts'
import type { OwnActors } from '../inbox/own-actors.ts'
import { newActivityId, type Outgoing } from '../publishing/outgoing.ts'
import { type Followers, inboxOf } from './followers.ts'

/** Everything here is public, so every Follow that the inbox lets through is accepted. */
export function createOwnActors(communities: Communities, followers: Followers, outgoing: Outgoing): OwnActors {
  return {
    find: (id) => findById(communities, id),
    accept(own, follower, followId) {
      followers.add(own, follower, followId)
      // Lemmy reads only an embedded Follow. It goes to the inbox that posts will go to, so that it comes first.
      const object = { id: followId, type: 'Follow', actor: follower.id, object: own.id }
      const id = newActivityId(own.community)
      const accept = { id, type: 'Accept', actor: own.id, to: [follower.id], object }
      const subject = `${own.id} followed by ${follower.id}`
      outgoing.withdraw(subject)
      outgoing.tryNow(inboxOf(follower))
      outgoing.send(own.community, accept, { inboxes: [inboxOf(follower)] }, subject)
    },
    removeFollower: (own, follower) => followers.remove(own, follower),
    removeFollow: (follower, followId) => followers.removeFollow(follower, followId),
    removeEverywhere: (follower) => followers.removeEverywhere(follower),
    updateFollower: (follower) => followers.update(follower),
  }
}
