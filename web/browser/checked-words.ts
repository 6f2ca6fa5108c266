/** The words of a new phrase that are asked back, counted from 1. A copy that skips a word gets the last one wrong. */
export const checkedWords: readonly number[] = [3, 7, 12]
