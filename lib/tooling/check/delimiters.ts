// The delimiters of Nunjucks's tags, which an app can choose, and patterns that find them.
import { stock, type EnvironmentOptions, type Lexer } from '../../template/parse/nunjucks.js'

export type Delimiters = Record<`${'BLOCK' | 'VARIABLE' | 'COMMENT'}_${'START' | 'END'}`, string>

/** The members of Nunjucks's lexer that the engine has no need of. */
export interface LexerInternals extends Lexer {
  index: number
  in_code: boolean
  tags: Delimiters
}

export function delimitersOf (options: EnvironmentOptions): Delimiters {
  return (stock.lexer.lex('', options) as LexerInternals).tags
}
