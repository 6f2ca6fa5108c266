import type { Visitor } from '../web/browser.ts'

export interface Plan {
  name?: string
  people?: number
  rules?: string
  votingPeriod?: string
  delay?: string
}

/** Fills in the founding page as olga, up to its button. Returns her recovery phrase. */
export async function fillFounding(visitor: Visitor, { name = 'Elm Street', people, rules = '', ...times }: Plan = {}) {
  await visitor.fill('Name', name)
  await visitor.fill('Rules', rules)
  await visitor.fill('Your name here', 'olga')
  if (people !== undefined) await visitor.fill('How many people', `${people}`)
  if (Object.keys(times).length > 0) await visitor.page.getByText('Fine-tune').click()
  for (const [field, value] of Object.entries(times)) await visitor.page.fill(`[name="${field}"]`, value)
  return visitor.savePhrase()
}

/** From a server's front page to the new community's invitations. */
export async function foundInBrowser(visitor: Visitor, server: string, plan?: Plan) {
  await visitor.page.goto(server)
  await visitor.follow('Start a community')
  const phrase = await fillFounding(visitor, plan)
  await visitor.submit('Start the community')
  return { phrase, url: visitor.page.url().replace(/\/invitations$/, '') }
}
