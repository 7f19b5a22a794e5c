// All that the server takes from Microsoft's libraries at run time. The build bundles them into this file.
export { getLanguageService, TokenType } from 'vscode-html-languageservice'
export {
  CompletionItemKind, createConnection, DiagnosticSeverity, InsertTextFormat, MessageType, ShowMessageNotification,
  TextDocuments, TextDocumentSyncKind
} from 'vscode-languageserver/node'
export { TextDocument } from 'vscode-languageserver-textdocument'
