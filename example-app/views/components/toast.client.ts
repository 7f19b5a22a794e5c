// Takes the toast out of the page once it has faded.
export default function (toast: HTMLElement): void {
  toast.addEventListener('animationend', () => toast.remove())
}
