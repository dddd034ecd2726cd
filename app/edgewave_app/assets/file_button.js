// A button that sends a file. The size is checked here, since too large a message would close the
// page's connection.

export function render({ model, el }) {
  el.innerHTML = `<button type="button" class="bk-btn"></button><input type="file" hidden>`
  const [button, input] = el.children
  button.textContent = model.label
  button.title = model.description
  input.setAttribute("aria-label", model.label)
  button.addEventListener("click", () => input.click())
  input.addEventListener("change", () => {
    const [file] = input.files
    if (file === undefined) return
    const { name } = file
    if (file.size > model.most_bytes) {
      model.send_msg({ name, refusal: "large" })
    } else {
      const reader = new FileReader()
      reader.onload = () => model.send_msg({ name, base64: reader.result.split("base64,")[1] ?? "" })
      reader.onerror = () => model.send_msg({ name, refusal: "unreadable" })
      reader.readAsDataURL(file)
    }
    input.value = "" // so that the same file can be chosen again after it is edited
  })
}
