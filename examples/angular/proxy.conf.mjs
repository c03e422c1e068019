export default { '/api': { target: process.env.SHOP_API, pathRewrite: { '^/api': '' } } };
