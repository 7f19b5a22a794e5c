// Opens the dialog when it arrives, and takes it out of the page when it closes.
export default function (dialog: HTMLDialogElement): void {
  dialog.addEventListener('close', () => dialog.remove())
  dialog.showModal()
}
