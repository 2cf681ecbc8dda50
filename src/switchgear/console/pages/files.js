export const files = { title: "Files", list: () => [] };
